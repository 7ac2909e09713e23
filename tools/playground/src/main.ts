// Joins the panes, and decides which project they show.
//
// The address names an example or holds a shared project until the first edit. From then on the
// project is the user's work, which is saved. So merely looking at either loses nothing.

import { Remote } from "./engine/remote.ts";
import { GrammarPane } from "./panes/grammar.ts";
import { TextPane } from "./panes/text.ts";
import { element, find } from "./view/dom.ts";
import { notify, onPress } from "./view/status.ts";
import { showTabs } from "./view/tabs.ts";
import { FIRST, findExample, GROUPS } from "./work/examples.ts";
import { pack, unpack } from "./work/link.ts";
import type { Project } from "./work/project.ts";
import { Saver, savedProject } from "./work/store.ts";

const PANELS = ["Tree", "Diagrams", "Query"];

const helper = new Remote();
const text = new TextPane(helper, edited);
const grammar = new GrammarPane(helper, {
  onEdit: edited,
  onCompiled: (parser) => text.use(parser),
});
const saver = new Saver(project, () =>
  notify("This browser can't save your work. Share it to keep it."),
);
const menu = find<HTMLSelectElement>("#examples");
const own = element("option", { value: "", hidden: true }, "Your work");
const shared = element("option", { value: "shared", hidden: true }, "From a link");

function project(): Project {
  return {
    files: grammar.files.all,
    text: text.editor.text,
    query: text.query.editor.text,
    start: text.start,
  };
}

function edited(): void {
  if (location.hash) setAddress("");
  own.hidden = false;
  own.selected = true;
  saver.changed(text.editor.view.state.doc.length);
}

function setAddress(fragment: string): void {
  history.replaceState(null, "", location.pathname + location.search + fragment);
}

async function openAddress(): Promise<void> {
  await saver.flush();
  const { hash } = location;
  const fields = new URLSearchParams(hash.slice(1));
  const packed = fields.get("share");
  const [saved, linked] = await Promise.all([
    savedProject(),
    packed === null ? undefined : unpack(packed),
  ]);
  if (location.hash !== hash) return;
  const example = findExample(fields.get("example") ?? "") ?? (linked || saved ? undefined : FIRST);
  if (packed !== null && !linked)
    notify("This link is damaged or too large. Perhaps it was cut short.");
  const chosen = example?.project ?? linked ?? saved ?? FIRST.project;
  own.hidden = !saved;
  menu.value = example?.id ?? (linked ? shared : own).value;
  find("#hint").textContent = example?.hint ?? "";
  text.load(chosen);
  grammar.load(chosen.files);
}

async function share(): Promise<void> {
  setAddress(`#share=${await pack(project())}`);
  try {
    await navigator.clipboard.writeText(location.href);
    notify("The link is copied. It holds your work itself, and no server has seen that.");
  } catch {
    notify("The link is in the address bar.");
  }
}

function showPanel(index: number): void {
  const names = PANELS.map((title) => title.toLowerCase());
  showTabs(find("#panels"), PANELS, index, showPanel);
  for (const name of names) find(`#${name}-panel`).hidden = name !== names[index];
  text.panel = names[index] ?? "";
  grammar.showsDiagrams = names[index] === "diagrams";
}

const groups = Object.entries(GROUPS).map(([label, examples]) =>
  element(
    "optgroup",
    { label },
    ...examples.map(({ id, title }) => element("option", { value: id }, title)),
  ),
);
menu.append(own, shared, ...groups);
menu.onchange = () => {
  location.hash = menu.value && `example=${menu.value}`;
};
addEventListener("hashchange", openAddress);
onPress("#share", share);
showPanel(0);
openAddress();
