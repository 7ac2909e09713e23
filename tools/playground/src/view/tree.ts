// The tree as a scrolling list. Only the rows near those in sight exist, and a worker supplies them.

import type { ChangeDesc } from "@codemirror/state";
import type { Span } from "xebnf";
import type { Fold, Outline, Row, Sight, Wanted } from "xebnf/workbench";
import { element, span } from "./dom.ts";
import { inline } from "./words.ts";

/** In pixels, as `page.css` has it. */
const ROW = 22;
/** Browsers make no element much higher. In a longer list, a pixel of scrolling stands for several. */
const MOST_PIXELS = 8_000_000;
/** Rows that are all deeper than this move to the left, so that they stay in sight. */
const MOST_INDENT = 10;

export interface TreeListener {
  /** Other rows are needed. */
  readonly onMove: () => void;
  readonly onSelect: (span: Span) => void;
  readonly onPoint: (span: Span | null) => void;
  /** The user wants to go on in the text. */
  readonly onEnter: () => void;
}

const NOTHING: Outline = { total: 0, first: 0, found: null, from: 0, rows: [] };

export class TreeView {
  readonly #rows = element("div", { className: "rows" });
  readonly #spacer = element("div", { className: "spacer" }, this.#rows);
  /** For each row in the page, all that it was drawn from. */
  readonly #looks: string[] = [];
  #outline = NOTHING;
  #folds: Fold[] = [];
  #wanted: Wanted | null = null;
  #chosen: number | null = null;
  /** The chosen row's text is still to be selected, once that row has come. */
  #mustSelect = false;
  #height = 0;
  #scrolled = 0;

  constructor(
    private readonly list: HTMLElement,
    private readonly listener: TreeListener,
  ) {
    list.append(this.#spacer);
    new ResizeObserver(() => {
      this.#height = list.clientHeight;
      listener.onMove();
    }).observe(list);
    list.addEventListener("scroll", () => {
      if (list.scrollTop === this.#scrolled) return;
      this.#scrolled = list.scrollTop;
      this.#place();
      listener.onMove();
    });
    list.addEventListener("keydown", (event) => this.#press(event));
    list.addEventListener("mousedown", (event) => this.#click(event));
    list.addEventListener("mouseover", (event) =>
      listener.onPoint(this.#row(numberAt(event)) ?? null),
    );
    list.addEventListener("mouseleave", () => listener.onPoint(null));
  }

  get sight(): Sight {
    const [first, count] = [Math.floor(this.#top / ROW), Math.ceil(this.#height / ROW) + 1];
    return { first, count, folds: this.#folds, wanted: this.#wanted };
  }

  /** Forgets all about the last text. */
  reset(): void {
    [this.#folds, this.#wanted, this.#chosen] = [[], null, null];
    this.#scrollTo(0);
  }

  /** Moves the folds with their text. */
  follow(changes: ChangeDesc): void {
    this.#folds = this.#folds.map(({ depth, start }) => ({
      depth,
      start: changes.mapPos(Math.min(start, changes.length), 1),
    }));
  }

  /** Chooses the row of the node around a span, or of the fold that hides that. */
  reveal(wanted: Wanted): void {
    [this.#wanted, this.#mustSelect] = [wanted, wanted.depth !== undefined];
    this.listener.onMove();
  }

  /** Shows the answer for `sight`. */
  show(outline: Outline = NOTHING, sight?: Sight): void {
    this.#outline = outline;
    this.#spacer.style.height = `${Math.min(outline.total * ROW, MOST_PIXELS)}px`;
    if (sight?.wanted && sight.wanted === this.#wanted)
      [this.#wanted, this.#chosen] = [null, outline.found];
    if (outline.first !== sight?.first) this.#scrollTo(outline.first * ROW);
    this.#draw();
  }

  /** How many pixels of the list one pixel of scrolling stands for. */
  get #scale(): number {
    return Math.max(1, (this.#outline.total * ROW - this.#height) / (MOST_PIXELS - this.#height));
  }

  /** The pixels of the whole list that are above those in sight. */
  get #top(): number {
    return this.#scrolled * this.#scale;
  }

  #scrollTo(top: number): void {
    this.list.scrollTop = top / this.#scale;
    this.#scrolled = this.list.scrollTop;
  }

  #place(): void {
    this.#rows.style.top = `${Math.round(this.#outline.from * ROW - this.#top + this.#scrolled)}px`;
  }

  #row(number: number | null): Row | undefined {
    return number === null ? undefined : this.#outline.rows[number - this.#outline.from];
  }

  #draw(): void {
    const { rows, from } = this.#outline;
    const shift = Math.max(0, Math.min(...rows.map((row) => row.depth)) - MOST_INDENT);
    // Most rows stay as they were from one key to the next, and are left alone.
    while (this.#rows.childElementCount > rows.length) this.#rows.lastChild?.remove();
    rows.forEach((row, index) => {
      const [old, number] = [this.#rows.children[index], from + index];
      const look = JSON.stringify([
        { ...row, start: 0, end: 0 },
        number,
        shift,
        number === this.#chosen,
      ]);
      if (old && this.#looks[index] === look) return;
      this.#looks[index] = look;
      const made = drawRow(row, number, row.depth - shift, number === this.#chosen);
      if (old) old.replaceWith(made);
      else this.#rows.append(made);
    });
    this.#place();
    const chosen = this.#row(this.#chosen);
    if (chosen) this.list.setAttribute("aria-activedescendant", `row-${this.#chosen}`);
    else this.list.removeAttribute("aria-activedescendant");
    if (chosen && this.#mustSelect && !this.#wanted) {
      this.#mustSelect = false;
      this.listener.onSelect(chosen);
    }
  }

  #choose(wish: number): void {
    const number = Math.max(0, Math.min(wish, this.#outline.total - 1));
    [this.#chosen, this.#wanted, this.#mustSelect] = [number, null, true];
    this.#scrollTo(Math.min(number * ROW, Math.max(this.#top, (number + 1) * ROW - this.#height)));
    this.#draw();
    this.listener.onMove();
  }

  #toggle({ depth, start }: Row): void {
    const others = this.#folds.filter((fold) => fold.depth !== depth || fold.start !== start);
    this.#folds = others.length < this.#folds.length ? others : [...others, { depth, start }];
    this.listener.onMove();
  }

  #click(event: MouseEvent): void {
    const number = numberAt(event);
    const row = this.#row(number);
    if (number === null || !row || event.button !== 0) return;
    const isOnArrow = (event.target as HTMLElement).className === "arrow";
    if (row.isOpen !== null && (isOnArrow || event.detail === 2)) this.#toggle(row);
    // The row is about to be replaced, after which the browser would not move the focus.
    event.preventDefault();
    this.list.focus({ preventScroll: true });
    this.#choose(number);
  }

  #press(event: KeyboardEvent): void {
    const [at, row, page] = [this.#chosen ?? -1, this.#row(this.#chosen), this.sight.count - 2];
    const actions: Record<string, () => void> = {
      ArrowDown: () => this.#choose(at + 1),
      ArrowUp: () => this.#choose(at - 1),
      PageDown: () => this.#choose(at + page),
      PageUp: () => this.#choose(at - page),
      Home: () => this.#choose(0),
      End: () => this.#choose(this.#outline.total),
      ArrowRight: () => (row?.isOpen === false ? this.#toggle(row) : this.#choose(at + 1)),
      ArrowLeft: () => (row?.isOpen ? this.#toggle(row) : this.#chooseParent(at)),
      Enter: this.listener.onEnter,
    };
    const action = actions[event.key];
    if (!action || event.altKey || event.metaKey) return;
    event.preventDefault();
    action();
  }

  #chooseParent(number: number): void {
    const { rows, from } = this.#outline;
    const row = this.#row(number);
    if (!row?.depth) return;
    const parent = rows.slice(0, number - from).findLastIndex((it) => it.depth < row.depth);
    if (parent >= 0) this.#choose(from + parent);
    else this.reveal({ start: row.start, end: row.end, depth: row.depth - 1 });
  }
}

function numberAt(event: Event): number | null {
  const id = (event.target as HTMLElement).closest(".row")?.id;
  return id ? Number(id.slice("row-".length)) : null;
}

function drawRow(row: Row, number: number, indent: number, isChosen: boolean): HTMLElement {
  const sort = row.kind.startsWith('"') ? "literal" : row.isToken ? "token" : "rule";
  const made = element("div", {
    id: `row-${number}`,
    className: row.isError || row.isMissing ? "row broken" : "row",
    role: "treeitem",
    ariaLevel: String(row.depth + 1),
    ariaSelected: String(isChosen),
    ariaExpanded: row.isOpen === null ? null : String(row.isOpen),
  });
  made.style.setProperty("--indent", String(indent));
  made.append(span("arrow", ""));
  if (row.label) made.append(span("label", `${row.label}: `));
  made.append(span(sort, row.kind));
  if (row.isMissing) made.append(" ", span("badge", "missing"));
  else if (row.text) made.append(" ", span(row.isToken ? "text" : "folded", inline(row.text)));
  return made;
}
