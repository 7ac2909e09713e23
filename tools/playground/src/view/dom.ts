// Makes and finds elements. Strings only ever become text nodes, never markup.

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function span(className: string, text: string): HTMLSpanElement {
  return element("span", { className }, text);
}

export function button(
  className: string,
  onclick: () => void,
  ...children: (Node | string)[]
): HTMLButtonElement {
  return element("button", { type: "button", className, onclick }, ...children);
}

export function find<Found extends HTMLElement = HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}
