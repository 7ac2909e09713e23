// The line below a pane, and the notice that comes and goes.

import { find } from "./dom.ts";
import { reason } from "./words.ts";

export type Mood = "fine" | "warning" | "error" | "busy";

export function showStatus(pane: string, mood: Mood, text: string): void {
  const output = find(`${pane} output`);
  output.className = mood;
  output.textContent = text;
}

let timer: number | undefined;

export function notify(text: string): void {
  const notice = find("#notice");
  notice.textContent = text;
  clearTimeout(timer);
  timer = window.setTimeout(() => notice.replaceChildren(), 6000);
}

/** Runs `action` when the button is pressed, and shows what it throws. */
export function onPress(selector: string, action: () => void | Promise<void>): void {
  find(selector).addEventListener("click", async () => {
    try {
      await action();
    } catch (error) {
      notify(reason(error));
    }
  });
}
