/** Generates prose, and edits of it, for property tests. */
import fc from 'fast-check';

export const runs = (numRuns) => ({ seed: 1, numRuns: numRuns * Number(process.env.GROVE_FUZZ ?? 1) });

const COMMON = ['the', 'a', 'rain', 'fell', 'on', 'roof', 'we', 'left', '雨', '下'];
const GLUE = [
  ' ',
  ' ',
  ' ',
  ' ',
  ', ',
  '. ',
  '. ',
  '\n',
  '.\n',
  '.\n\n',
  '\n\n',
  '\n- ',
  '\n\n# ',
  '\n```\n',
  '\n> ',
  '。',
  ' *',
  '  \n',
];
const unit = fc.tuple(fc.constantFrom(...COMMON), fc.constantFrom(...GLUE));

export const units = fc.array(unit, { maxLength: 25, size: 'max' });

export const edits = fc.array(
  fc.record({
    kind: fc.constantFrom('insert', 'insert', 'replace', 'replace', 'cut', 'move', 'respace', 'common'),
    at: fc.nat(40),
    to: fc.nat(40),
    length: fc.integer({ min: 1, max: 4 }),
    unit,
  }),
  { maxLength: 3 },
);

/** Applies edits. Each word that they make up starts with `mark`, so it can be traced. */
export function edited(original, changes, mark) {
  const list = [...original];
  changes.forEach(({ kind, at, to, length, unit: [word, glue] }, number) => {
    const position = at % (list.length + 1);
    const fresh = Array.from({ length }, (_, i) => [`${mark}${number}x${i}`, i === length - 1 ? glue : ' ']);
    if (kind === 'insert') list.splice(position, 0, ...fresh);
    if (kind === 'replace') list.splice(position, 1, ...fresh);
    if (kind === 'common') list.splice(position, 0, [word, glue]);
    if (kind === 'cut') list.splice(position, length);
    if (kind === 'respace' && list[position]) list[position] = [list[position][0], glue];
    if (kind === 'move') list.splice(to % (list.length + 1), 0, ...list.splice(position, length));
  });
  return list;
}

export const textOf = (list) => list.flat().join('');

export const unitsOf = (text) =>
  [...text.matchAll(/([\p{L}\d]*)([^\p{L}\d]*)/gu)].map(([, word, glue]) => [word, glue]).slice(0, -1);

/** A base and two edits of it. */
export const threeTexts = fc.tuple(units, edits, edits).map(([base, left, right]) => ({
  base: textOf(base),
  left: textOf(edited(base, left, 'L')),
  right: textOf(edited(base, right, 'R')),
}));
