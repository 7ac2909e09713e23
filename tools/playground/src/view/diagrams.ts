// Shows the page of `xebnf doc`. Its frame runs no script, whatever the page holds.

/** A larger page would hold up the editors while it is read. */
const MOST_CHARACTERS = 3_000_000;

/** Without the base, a link to a rule would lead to the playground's own address. */
const HEAD = `<base href="about:srcdoc"><style>
h1 { display: none }
main { padding: 0 1em 2em }
section { content-visibility: auto; contain-intrinsic-size: auto 160px }
@media (min-width: 40em) { svg { max-width: 100% } }
</style></head>`;

export function showDiagrams(frame: HTMLIFrameElement, page: string): void {
  const scrolled = frame.contentWindow?.scrollY ?? 0;
  frame.onload = () => frame.contentWindow?.scrollTo(0, scrolled);
  const tooLarge =
    "<head></head><p>There are too many diagrams to show here. The command xebnf doc writes them to a file.";
  frame.srcdoc = (page.length > MOST_CHARACTERS ? tooLarge : page).replace("</head>", HEAD);
}
