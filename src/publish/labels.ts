/** Keeps each file's footnotes and reference links its own once the files are one text. */
import { applyEdits, type Edit } from './edits.js';
import type { Library, Warn } from './library.js';
import { findMentions, type Mention } from './mentions.js';
import type { Piece } from './pieces.js';

/** What one file does with one label. */
interface Claim {
  readonly path: string;
  definition?: Mention;
  use?: Mention;
  /** Set when the label has to change. */
  renamed?: string;
}

type Claims = Map<string, Map<string, Claim>>;

function claimsOf(pieces: readonly Piece[], mentions: readonly Mention[][]): Claims {
  const claims: Claims = new Map();
  for (const [index, { path }] of pieces.entries()) {
    for (const mention of mentions[index]!) {
      const files = claims.get(mention.key) ?? new Map<string, Claim>();
      const claim = files.get(path) ?? { path };
      claim[mention.role === 'definition' ? 'definition' : 'use'] ??= mention;
      claims.set(mention.key, files.set(path, claim));
    }
  }
  return claims;
}

/** Returns a test of whether a file defines a label outside its output. */
function notesTest(library: Library): (path: string, key: string) => boolean {
  const defined = new Map<string, Set<string>>();
  return (path, key) => {
    if (!defined.has(path)) {
      const { head = '', input = '' } = library.source(path) ?? {};
      const definitions = [head, input].flatMap(findMentions).filter(({ role }) => role === 'definition');
      defined.set(path, new Set(definitions.map((mention) => mention.key)));
    }
    return defined.get(path)!.has(key);
  };
}

/**
 * A file that uses a label without defining it borrows the definition from another, such as a list of references.
 * Numbers are the exception: one section's `[^1]` is never meant to be the footnote of another's `[^1]`.
 */
function lenderOf(key: string, definers: readonly Claim[]): Claim | undefined {
  return definers.find(({ use }) => !use) ?? (/^\^?\d+$/.test(key) ? undefined : definers[0]);
}

export function keepLabelsApart(pieces: readonly Piece[], library: Library, warn: Warn): Piece[] {
  const mentions = pieces.map(({ text }) => findMentions(text));
  const claims = claimsOf(pieces, mentions);
  const isInNotes = notesTest(library);
  const taken = new Set(claims.keys());

  for (const [key, files] of claims) {
    const definers = [...files.values()].filter(({ definition }) => definition);
    const lender = lenderOf(key, definers);
    const borrowers: Claim[] = [];
    let stranded = false;
    for (const claim of files.values()) {
      if (claim.definition) continue;
      const written = `[${claim.use!.label}]`;
      if (isInNotes(claim.path, key)) {
        warn(claim.path, `${written}:`, `${written} is defined in the notes. Move its definition into the output.`);
      } else if (lender) {
        borrowers.push(claim);
        continue;
      } else if (key.startsWith('^')) {
        warn(claim.path, written, `The footnote ${written} has no definition.`);
      }
      stranded = true;
    }

    // A label that leads nowhere is visible text, so it stays as typed and the definitions make way.
    const keeper = stranded ? undefined : definers[0]!.definition!;
    let count = 1;
    for (const claim of definers) {
      const { label, target } = claim.definition!;
      if (claim.definition === keeper || (target !== undefined && target === keeper?.target)) continue;
      do count++;
      while (taken.has(`${key}-${count}`));
      taken.add(`${key}-${count}`);
      claim.renamed = `${label.trim()}-${count}`;
    }
    for (const claim of borrowers) claim.renamed = lender!.renamed;
  }

  return pieces.map((piece, index) => {
    const edits = mentions[index]!.flatMap(({ key, role, start, end }): Edit[] => {
      const { renamed } = claims.get(key)!.get(piece.path)!;
      return renamed ? [{ start, end, text: role === 'shortcut' ? `[${renamed}]` : renamed }] : [];
    });
    return { ...piece, text: applyEdits(piece.text, edits) };
  });
}
