//! Draws speeds as an SVG of bar charts, each on its own scale from zero, two abreast.

use std::fmt::Write as _;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::table::figure;

const PANEL_WIDTH: usize = 420;
const NAME_WIDTH: usize = 100;
const LONGEST_BAR: f64 = 260.0;
const LINE: usize = 20;

/// Titles and names are the benchmark's own and never a file's, so they need no escaping.
pub(crate) struct Panel {
    pub title: String,
    pub bars: Vec<Bar>,
}

pub(crate) struct Bar {
    pub name: &'static str,
    pub ours: bool,
    pub speed: f64,
}

pub(crate) fn write(path: &Path, panels: &[Panel]) -> Result<()> {
    ensure!(!panels.is_empty(), "the chart needs the suite json, arithmetic, lua or python");
    let replace = || -> Result<()> {
        let mut draft = path.as_os_str().to_owned();
        draft.push(".tmp");
        std::fs::write(&draft, svg(panels)?)?;
        Ok(std::fs::rename(&draft, path)?)
    };
    replace().with_context(|| format!("can't write {}", path.display()))
}

fn svg(panels: &[Panel]) -> Result<String> {
    let (mut body, mut height) = (String::new(), LINE / 2);
    for pair in panels.chunks(2) {
        for (column, panel) in pair.iter().enumerate() {
            writeln!(body, r#"<g transform="translate({} {height})">"#, column * PANEL_WIDTH)?;
            draw(panel, &mut body)?;
            writeln!(body, "</g>")?;
        }
        height += (pair.iter().map(|panel| panel.bars.len()).fold(0, usize::max) + 2) * LINE;
    }
    let width = panels.len().min(2) * PANEL_WIDTH;
    Ok(format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="#1f2328">
<title>Speed in MB/s, by the geometric mean over the inputs; longer is faster</title>
<rect width="100%" height="100%" fill="#ffffff"/>
{body}</svg>
"##
    ))
}

fn draw(panel: &Panel, out: &mut String) -> std::fmt::Result {
    let mut bars: Vec<&Bar> = panel.bars.iter().collect();
    bars.sort_by(|a, b| b.speed.total_cmp(&a.speed));
    writeln!(out, r#"<text x="12" y="14" font-weight="bold">{}</text>"#, panel.title)?;
    for (index, bar) in bars.iter().enumerate() {
        let top = (index + 1) * LINE + 3;
        let baseline = top + 11;
        let length = bar.speed / bars[0].speed * LONGEST_BAR;
        let color = if bar.ours { "#0969da" } else { "#afb8c1" };
        let (name_end, figure_start) = (NAME_WIDTH - 6, NAME_WIDTH as f64 + length + 5.0);
        writeln!(
            out,
            r#"<text x="{name_end}" y="{baseline}" text-anchor="end">{}</text>"#,
            bar.name
        )?;
        writeln!(
            out,
            r#"<rect x="{NAME_WIDTH}" y="{top}" width="{length:.1}" height="14" fill="{color}"/>"#
        )?;
        writeln!(
            out,
            r#"<text x="{figure_start:.1}" y="{baseline}">{}</text>"#,
            figure(bar.speed)
        )?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{Bar, Panel, svg};

    #[test]
    fn bars_are_in_proportion_with_the_fastest_first() {
        let bar = |name, ours, speed| Bar { name, ours, speed };
        let bars = vec![bar("xebnf", true, 50.0), bar("hand", false, 200.0)];
        let svg = svg(&[Panel { title: "JSON".to_owned(), bars }]).unwrap();
        assert!(svg.contains(r##"y="23" width="260.0" height="14" fill="#afb8c1""##));
        assert!(svg.contains(r##"y="43" width="65.0" height="14" fill="#0969da""##));
    }
}
