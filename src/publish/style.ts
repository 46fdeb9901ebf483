/** The look of a built page. It names only fonts that a reader already has. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --paper: #fdfcf9; --ink: #23211d; --faint: #69645b; --line: #dfdacf; --wash: #f3f0e8; --link: #22643f;
}
@media screen and (prefers-color-scheme: dark) {
  :root { --paper: #191a18; --ink: #e3e0d8; --faint: #a09c92; --line: #3b3c37; --wash: #242622; --link: #8fcfa6; }
  /* Figures are often dark lines on nothing. */
  img { background: #fdfcf9; }
}
* { box-sizing: border-box; }
html { background: var(--paper); color: var(--ink); -webkit-text-size-adjust: 100%; }
body {
  max-width: 41rem; margin: 0 auto; padding: clamp(2rem, 9vw, 5.5rem) 1.4rem 6rem; overflow-wrap: break-word;
  font: clamp(1.06rem, 1rem + 0.3vw, 1.19rem) / 1.62 Charter, "Bitstream Charter", "Sitka Text", Cambria, Georgia, serif;
}
h1, h2, h3, h4, h5, h6 { position: relative; margin: 2em 0 0.6em; line-height: 1.2; text-wrap: balance; break-after: avoid; }
h1 { font-size: 2.15em; letter-spacing: -0.015em; }
h2 { font-size: 1.4em; }
h3 { font-size: 1.12em; }
h4, h5, h6 { font-size: 1em; }
article > :first-child { margin-top: 0; }
p, ul, ol, dl, blockquote, pre, table, figure, details { margin: 0 0 1.1em; }
li > ul, li > ol { margin-bottom: 0; }
li + li { margin-top: 0.25em; }
a { color: var(--link); text-decoration-thickness: 1px; text-underline-offset: 0.16em; }
.anchor { position: absolute; inset-inline-start: -0.9em; width: 0.9em; color: var(--faint); font-weight: 400; text-decoration: none; opacity: 0; }
.anchor::before { content: "#"; }
:hover > .anchor { opacity: 0.7; }
[id] { scroll-margin-top: 2rem; }
blockquote { padding-inline-start: 1.1em; border-inline-start: 3px solid var(--line); color: var(--faint); }
code, kbd, samp, pre { font: 0.82em / 1.5 ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace; }
code, kbd { padding: 0.12em 0.32em; border-radius: 4px; background: var(--wash); }
kbd { border: 1px solid var(--line); border-bottom-width: 2px; }
pre { padding: 0.9em 1.1em; border-radius: 6px; background: var(--wash); overflow-x: auto; }
pre code { padding: 0; font: inherit; }
img { max-width: 100%; height: auto; border-radius: 4px; }
.figure > img, figure > img { display: block; margin: 1.7em auto; }
figcaption, caption { color: var(--faint); font-size: 0.88em; text-align: center; }
table { display: block; overflow-x: auto; border-collapse: collapse; font-size: 0.92em; font-variant-numeric: tabular-nums; }
th, td { padding: 0.4em 0.8em; border-bottom: 1px solid var(--line); vertical-align: top; }
th { border-bottom-color: var(--faint); }
th:not([align]) { text-align: start; }
hr { width: 30%; margin: 2.6em auto; border: 0; border-top: 1px solid var(--line); }
sup, sub { line-height: 0; }
summary { cursor: pointer; }
.footnote-ref a, .footnote-backref { padding: 0 0.12em; text-decoration: none; }
.footnotes-sep { width: 100%; margin: 3.2em 0 1.4em; }
.footnotes { color: var(--faint); font-size: 0.86em; }
.footnotes p { margin-bottom: 0.5em; }
.footnote-item:target { color: var(--ink); }
@media print {
  :root { --paper: #fff; --ink: #000; }
  body { max-width: none; padding: 0; font-size: 11pt; }
  pre { white-space: pre-wrap; }
  img, tr, blockquote { break-inside: avoid; }
  .anchor, .footnote-backref { display: none; }
}
`;
