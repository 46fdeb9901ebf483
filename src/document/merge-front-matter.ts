/** Merges front matter by key. It is read as text, so the writer's quotes, comments and order stay as typed. */
import { linesOf } from '../text/lines.js';
import { mergeHunks } from '../text/merge-hunks.js';
import { type Item, keyMaker, lineUp } from '../text/merge-items.js';
import { mergePassages, mergeTrivially } from '../text/merge-passages.js';
import { isSettled, type Labels, mapVersions, type Passage, provisional, type Versions } from '../text/passage.js';
import { mergeSpace } from '../text/spacing.js';
import type { StandIns } from '../text/stand-ins.js';

interface Matter {
  readonly opener: string;
  readonly entries: readonly Item[];
  readonly closer: string;
}

const YAML_KEY = /^(?!-\s)("[^"\n]*"|'[^'\n]*'|[^\s#][^\n:]*(?::(?!\s)[^\n:]*)*):\s/;
const TOML_KEY = /^("[^"\n]*"|'[^'\n]*'|[\w.-]+)[ \t]*=/;
const TOML_TABLE = /^\[{1,2}[\w.-]+\]{1,2}(?=\s)/;
const LIST = /^[^\n]*:[ \t]*\n(?: *- [^\n]*\n)+$/;

/** Each text is front matter with its delimiters and with its hunks hidden by `standIns`, or is empty. */
export function mergeFrontMatter(texts: Versions<string>, standIns: StandIns, labels: Labels): Passage {
  const plain = mergeTrivially(texts);
  if (plain !== undefined) return standIns.reveal(plain);
  const present = Object.values(texts).filter(Boolean);
  if (new Set(present.map(isToml)).size > 1) return [mergeHunks(mapVersions(texts, standIns.reveal), labels)];

  const matters = mapVersions(texts, (text) => readMatter(text, standIns));
  const entries = lineUp(mapVersions(matters, (matter) => matter.entries));
  // In TOML, a key below a table would belong to that table.
  const isTable = (key: string): number => Number(isToml(present[0]!) && key.startsWith('['));
  const merged = entries
    .sort((a, b) => isTable(a.key) - isTable(b.key))
    .flatMap((entry) => mergeEntry(mapVersions(entry, standIns.reveal), labels));
  if (merged.length === 0 && !(texts.left && texts.right)) return [];
  const delimiter = (name: 'opener' | 'closer'): string => {
    const { base, left, right } = mapVersions(matters, (matter) => matter[name]);
    return mergeSpace({ base, left: left || right, right: right || left });
  };
  return [delimiter('opener'), ...merged, delimiter('closer')];
}

function isToml(matter: string): boolean {
  return matter.trimStart().startsWith('+++');
}

/** An entry is a key with all the lines of its value, a comment, or a TOML table. */
function readMatter(text: string, standIns: StandIns): Matter {
  const lines = linesOf(text);
  const opener = lines.splice(0, lines.findIndex((line) => line.trim() !== '') + 1).join('');
  const closer = lines.pop() ?? '';
  const toml = isToml(opener);
  const entries: { key: string; text: string }[] = [];
  const newKey = keyMaker();
  let [blanks, inTable] = ['', false];
  const endEntry = (): void => {
    if (blanks) entries.push({ key: `${entries.at(-1)?.key} blank`, text: blanks });
    blanks = '';
  };
  for (const line of lines) {
    if (line.trim() === '') {
      blanks += line;
      continue;
    }
    const read = provisional(standIns.reveal(line));
    const table = toml ? TOML_TABLE.exec(read)?.[0] : undefined;
    inTable ||= table !== undefined;
    const key = (toml ? TOML_KEY : YAML_KEY).exec(read)?.[1]?.replace(/^["']|["']$/g, '');
    const name = inTable ? table : read.startsWith('#') ? read : key?.trim();
    const last = entries.at(-1);
    if (name === undefined && last) {
      last.text += blanks + line;
      blanks = '';
    } else {
      endEntry();
      entries.push({ key: newKey(name ?? line), text: line });
    }
  }
  endEntry();
  return { opener, entries, closer };
}

/** A value on one line is never mixed from two. A longer one merges as text if it can, and a list keeps both sides' items. */
function mergeEntry(versions: Versions<Passage>, labels: Labels): Passage {
  const plain = mergeTrivially(versions);
  if (plain) return plain;
  const texts = Object.values(mapVersions(versions, provisional));
  if (texts.every((text) => text.trim() === '')) return [mergeSpace(mapVersions(versions, provisional))];
  if (Object.values(versions).every(isSettled) && texts.every((text) => linesOf(text).length > 1)) {
    const insertions = texts.every((text) => LIST.test(text)) ? 'keep' : 'flag';
    const merged = mergePassages(versions, { ...labels, insertions });
    if (isSettled(merged)) return merged;
  }
  return [mergeHunks(versions, labels)];
}
