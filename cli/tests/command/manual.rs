//! Runs the examples of the pages in `docs/` that show the command.

use crate::Folder;

#[test]
fn the_manual_shows_what_the_command_prints() {
    examples(include_str!("../../../README.md"));
    examples(include_str!("../../../docs/command.md"));
    examples(include_str!("../../../docs/queries.md"));
    examples(include_str!("../../../docs/editors.md"));
    examples(include_str!("../../../docs/workbench.md"));
    examples(include_str!("../../../docs/other-notations.md"));
    examples(include_str!("../../../docs/antlr.md"));
    examples(include_str!("../../../docs/coming-from.md"));
}

fn examples(manual: &str) {
    let blocks = manual.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let (mut folder, mut runs) = (Folder::new(), 0);
    for example in blocks.flat_map(commands) {
        let (line, shown) = example.split_once('\n').unwrap();
        if let Some(name) = line.strip_prefix("cat ") {
            folder = folder.with(name, shown);
            continue;
        }
        let (echo, arguments) = line.split_once("xebnf ").unwrap();
        let input = echo.split('\'').nth(1).map(|text| format!("{text}\n"));
        let run = folder.pipe(input.unwrap_or_default(), arguments);
        assert_eq!(run.out + &run.err, shown, "{line}");
        runs += 1;
    }
    assert!(runs >= 2);
}

/// Each command of a block with what it shows. Only a `$` that starts a line is a prompt.
fn commands(block: &str) -> Vec<String> {
    let mut commands: Vec<String> = Vec::new();
    for line in block.split_inclusive('\n') {
        match line.strip_prefix("$ ") {
            Some(command) => commands.push(command.into()),
            None => commands.last_mut().unwrap().push_str(line),
        }
    }
    commands
}
