// A row of tabs, which the arrow keys go through.

import { button } from "./dom.ts";

export function showTabs(
  list: HTMLElement,
  titles: readonly string[],
  chosen: number,
  choose: (index: number) => void,
): void {
  const hadFocus = list.contains(document.activeElement);
  const tabs = titles.map((title, index) => {
    const tab = button("tab", () => choose(index), title);
    const isChosen = index === chosen;
    return Object.assign(tab, {
      role: "tab",
      ariaSelected: String(isChosen),
      tabIndex: isChosen ? 0 : -1,
    });
  });
  list.replaceChildren(...tabs);
  if (hadFocus) tabs[chosen]?.focus();
  list.onkeydown = (event) => {
    const index = { ArrowLeft: chosen - 1, ArrowRight: chosen + 1, Home: 0, End: -1 }[event.key];
    if (index === undefined) return;
    event.preventDefault();
    choose((index + titles.length) % titles.length);
  };
}
