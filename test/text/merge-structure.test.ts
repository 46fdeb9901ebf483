import { describe, expect, test } from 'vitest';
import { mergeDocument } from '../../src/document/merge-document.js';
import { mergeWhole } from '../../src/document/merge-head.js';
import { mergeInput } from '../../src/document/merge-input.js';
import { isSettled } from '../../src/text/mergeable.js';
import { ann, asNotes, asOutput, bo, merge, show } from './notation.js';

/** Lines parted by semicolons. */
const lines = (text) => `${text.replaceAll(';', '\n')}\n`;
const EMBED = '<embed [src](a.md) id="k"></embed>\n\n';
const inRoot = (versions, labels) => {
  const withEmbed = Object.fromEntries(Object.entries(versions).map(([name, [text]]) => [name, [EMBED + text]]));
  const [first, ...rest] = mergeWhole(withEmbed, labels);
  return [first.slice(EMBED.length), ...rest];
};

const CLEAN = {
  tables: [
    ['two cells of a row', 'a|b;-|-;1|2', 'a|b;-|-;x|2', 'a|b;-|-;1|y', 'a|b;-|-;x|y'],
    ['two words of a cell', '|a|;|-|;| x y z |', '|a|;|-|;| X y z |', '|a|;|-|;| x y Z |', '|a|;|-|;| X y Z |'],
    [
      'a new column and a new row',
      '|a|b|;|-|-|;|p|1|',
      '|a|c|b|;|-|-|-|;|p|x|1|',
      '|a|b|;|-|-|;|p|1|;|qq|2|',
      '| a  | c | b |;|----|---|---|;| p  | x | 1 |;| qq |   | 2 |',
    ],
    ['two new columns', '|a|;|-|;|pp|', '|a|b|;|-|-|;|pp|1|', '|c|a|;|-|-|;|2|pp|', '|c|a|b|;|-|-|-|;|2|pp|1|'],
    [
      'a dropped column and an edit',
      '|a|b|c|;|-|-|-|;|pp|1|2|',
      '|a|c|;|-|-|;|pp|2|',
      '|a|b|c|;|-|-|-|;|pp|1|3|',
      '|a|c|;|-|-|;|pp|3|',
    ],
    ['a moved column and a new row', 'a|b;-|-;pp|1', 'b|a;-|-;1|pp', 'a|b;-|-;pp|1;qq|2', 'b|a;-|-;1|pp;2|qq'],
    ['a renamed column and a new row', 'a|b;-|-;pp|1', 'a|c;-|-;pp|1', 'a|b;-|-;pp|1;qq|2', 'a|c;-|-;pp|1;qq|2'],
    [
      'sorted rows and an edit',
      'a|b;-|-;r|1;q|2;p|3',
      'a|b;-|-;p|3;q|2;r|1',
      'a|b;-|-;r|9;q|2;p|3',
      'a|b;-|-;p|3;q|2;r|9',
    ],
    [
      'new rows in a sorted table',
      '|a|;|-|;|bb|;|cc|;|zz|',
      '|a|;|-|;|bb|;|cc|;|mm|;|zz|',
      '|a|;|-|;|bb|;|cc|;|dd|;|zz|',
      '|a|;|-|;|bb|;|cc|;|dd|;|mm|;|zz|',
    ],
    [
      'two rows, each padded anew',
      '| a | n |;|---|--:|;| p | 1 |;| q | 2 |',
      '| a     | n |;|-------|--:|;| pears | 1 |;| q     | 2 |',
      '| a |   n |;|---|----:|;| p |   1 |;| q | 200 |',
      '| a     |   n |;|-------|----:|;| pears |   1 |;| q     | 200 |',
    ],
    [
      'in a quote',
      '> a|b;> -|-;> pp|1',
      '> b|a;> -|-;> 1|pp',
      '> a|b;> -|-;> pp|1;> qq|2',
      '> b|a;> -|-;> 1|pp;> 2|qq',
    ],
    [
      'that is moved and edited',
      'a|b;-|-;p|1;;One.;;Two.',
      'One.;;Two.;;a|b;-|-;p|1',
      'a|b;-|-;p|2;;One.;;Two.',
      'One.;;Two.;;a|b;-|-;p|2',
    ],
  ],
  labels: [
    [
      'a new footnote and a new last paragraph',
      'Rain.;;Snow.',
      'Rain.[^1];;Snow.;;[^1]: Wet.',
      'Rain.;;Snow.;;Hail.',
      'Rain.[^1];;Snow.;;Hail.;;[^1]: Wet.',
    ],
    [
      'two after the same word',
      '- yes;- no;- yes',
      '- yes[^1];- no;- yes;;[^1]: A.',
      '- yes;- no;- yes[^1];;[^1]: B.',
      '- yes[^1];- no;- yes[^2];;[^1]: A.;;[^2]: B.',
    ],
    [
      'two new footnotes',
      'Rain.;;Snow.',
      'Rain.[^1];;Snow.;;[^1]: Wet.',
      'Rain.;;Snow.[^1];;[^1]: Cold.',
      'Rain.[^1];;Snow.[^2];;[^1]: Wet.;;[^2]: Cold.',
    ],
    [
      'two in one line',
      'Rain fell. Snow fell.',
      'Rain fell.[^n] Snow fell.;;[^n]: Wet.',
      'Rain fell. Snow fell.[^n];;[^n]: Cold.',
      'Rain fell.[^n] Snow fell.[^n-2];;[^n]: Wet.;;[^n-2]: Cold.',
    ],
    [
      'two defined apart',
      'Rain.;;# B;;Snow.',
      'Rain.[^1];;[^1]: Wet.;;# B;;Snow.',
      'Rain.;;# B;;Snow.[^1];;[^1]: Cold.',
      'Rain.[^1];;[^1]: Wet.;;# B;;Snow.[^2];;[^2]: Cold.',
    ],
    [
      'the same footnote',
      'Rain.;;Go.',
      'Rain.[^1];;Go.;;[^1]: Wet.',
      'Rain.[^1];;Run.;;[^1]: Wet.',
      'Rain.[^1];;Run.;;[^1]: Wet.',
    ],
    [
      'a renumbering, and a new use and edit',
      'Rain.;;Snow.[^1];;Hail.;;[^1]: Very cold.',
      'Rain.[^1];;Snow.[^2];;Hail.;;[^1]: Wet.;[^2]: Very cold.',
      'Rain.;;Snow.[^1];;Hail.[^1];;[^1]: Very cold indeed.',
      'Rain.[^1];;Snow.[^2];;Hail.[^2];;[^1]: Wet.;[^2]: Very cold indeed.',
    ],
    [
      'a removed footnote that is used anew',
      'Rain.[^1];;Snow.;;End.;;[^1]: Wet.',
      'Rain.;;Snow.;;End.',
      'Rain.[^1];;Snow.[^1];;End.;;[^1]: Wet.',
      'Rain.;;Snow.[^1];;End.;;[^1]: Wet.',
    ],
    [
      'two new links',
      'Rain.;;Snow.',
      '[Rain][1].;;Snow.;;[1]: r.md',
      'Rain.;;[Snow][1].;;[1]: s.md',
      '[Rain][1].;;[Snow][2].;;[1]: r.md;[2]: s.md',
    ],
    [
      'two shortcuts',
      'Rain.;;Snow.',
      'Rain [map].;;Snow.;;[map]: r.md',
      'Rain.;;Snow [Map].;;[map]: s.md',
      'Rain [map].;;Snow [Map][map-2].;;[map]: r.md;[map-2]: s.md',
    ],
  ],
  lists: [
    ['two new items', '1. a;2. b;3. c', '1. x;2. a;3. b;4. c', '1. a;2. b;3. c;4. y', '1. x;2. a;3. b;4. c;5. y'],
    ['a cut and an edit', '1. a;2. b;3. c', '1. b;2. c', '1. a;2. b;3. d', '1. b;2. d'],
    ['numbers that are all one', '1. a;1. b', '1. a;2. b', '1. a;1. b;1. c', '1. a;2. b;3. c'],
    ['new bullets', '- a;- b', '* a;* b', '- x;- b;- c', '* x;* b;* c'],
    ['bullets into numbers', '- a;- b', '1. a;2. b', '- a;- b;- c;  - d', '1. a;2. b;3. c;   - d'],
    [
      'a nested list',
      '- p;  1. a;  2. b',
      '- p;  1. x;  2. a;  3. b',
      '- p;  1. a;  2. b;  3. y',
      '- p;  1. x;  2. a;  3. b;  4. y',
    ],
    ['a loose list', '1. a;;2. b', '1. x;;2. a;;3. b', '1. a;;2. b;;3. y', '1. x;;2. a;;3. b;;4. y'],
    [
      'a moved item',
      '1. tea;2. milk;3. jam',
      '1. jam;2. tea;3. milk',
      '1. tea;2. milk;3. plum jam',
      '1. plum jam;2. tea;3. milk',
    ],
  ],
  moves: [
    [
      'one sentence that both edit',
      'The old barn by the road was red.;;Two.;;Three.',
      'Two.;;Three.;;The new barn by the road was red.',
      'The old barn by the road was blue.;;Two.;;Three.',
      'Two.;;Three.;;The new barn by the road was blue.',
    ],
    [
      'a paragraph',
      'It rained all dya.;;Two.;;Three.',
      'Two.;;Three.;;It rained all dya.',
      'It rained all day.;;Two.;;Three.',
      'Two.;;Three.;;It rained all day.',
    ],
    [
      'a swap, with both edited',
      'It was red.;;We went home.',
      'We went home.;;It was red.',
      'It was blue.;;We ran home.',
      'We ran home.;;It was blue.',
    ],
    [
      'a section',
      '# A;;It was red.;;# B;;Two.;;Three.',
      '# B;;Two.;;Three.;;# A;;It was red.',
      '# A;;It was blue.;;# B;;Two.;;Three.',
      '# B;;Two.;;Three.;;# A;;It was blue.',
    ],
    [
      'a sentence',
      'It was red. We left. Night fell.',
      'We left. Night fell. It was red.',
      'It was blue. We left. Night fell.',
      'We left. Night fell. It was blue.',
    ],
    [
      'a sentence with new capitals and a comma',
      'Alpha stands first in the line. Beta comes along a bit later. Delta closes it.',
      'Beta comes along a bit later. Delta closes it. Alpha stands first in the line.',
      'Alpha stands FIRST, in the line. Beta comes along a bit later. Delta closes it.',
      'Beta comes along a bit later. Delta closes it. Alpha stands FIRST, in the line.',
    ],
    [
      'an item with curled quotes',
      '- Say "no" now;- Two;- Three',
      '- Two;- Three;- Say "no" now',
      '- Say “no” now;- Two;- Three',
      '- Two;- Three;- Say “no” now',
    ],
    [
      'a paragraph with a word cut',
      'It was very red.;;Two.;;Three.',
      'Two.;;Three.;;It was very red.',
      'It was red.;;Two.;;Three.',
      'Two.;;Three.;;It was red.',
    ],
    [
      'a paragraph that its mover edits too',
      'It was red. We left. So.;;Two.;;Three.',
      'Two.;;Three.;;It was red. We ran. So.',
      'It was blue. We left. So.;;Two.;;Three.',
      'Two.;;Three.;;It was blue. We ran. So.',
    ],
  ],
  typography: [
    [
      'curled quotes',
      'She said "go home" now.',
      'She said “go home” now.',
      'She said "run away" now.',
      'She said “run away” now.',
    ],
    ['quotes that become code', 'Run "a b c" now.', 'Run “a b c” now.', 'Run `"a b c"` now.', 'Run `"a b c"` now.'],
    ['an apostrophe', "It isn't red.", 'It isn’t red.', "It isn't blue.", 'It isn’t blue.'],
    [
      'dashes and dots',
      'Red -- or not... 1990-95 too',
      'Red—or not… 1990–95 too',
      'Blue -- or so... 1990-95 also',
      'Blue—or so… 1990–95 also',
    ],
    ['German quotes', 'Sie sagt "geh".', 'Sie sagt „geh“.', 'Sie sagt "lauf".', 'Sie sagt „lauf“.'],
    [
      'quotes within a rewrite',
      'She said "go" to him',
      'She said “go” to him',
      'She then yelled "run off" at him',
      'She then yelled “run off” at him',
    ],
    ['a comma beside a new word', 'a red old barn', 'a red, old barn', 'a blue old barn', 'a blue, old barn'],
    ['emphasis around a new word', 'a red old barn', 'a *red old* barn', 'a blue old barn', 'a *blue old* barn'],
    ['a comma in what is cut', 'Go. Well it rained. Stop.', 'Go. Well, it rained. Stop.', 'Go. Stop.', 'Go. Stop.'],
    ['an apostrophe in a word that is replaced', "It isn't red.", 'It isn’t red.', 'It was red.', 'It was red.'],
    [
      'a blank line in what is cut',
      'Go.;;To do:;- tea;;Stop.',
      'Go.;;To do:;;- tea;;Stop.',
      'Go.;;Stop.',
      'Go.;;Stop.',
    ],
  ],
  'scripts without spaces': [
    ['Thai', 'ฉันชอบกินข้าวผัดทุกวัน', 'เราชอบกินข้าวผัดทุกวัน', 'ฉันชอบกินข้าวผัดตอนเย็น', 'เราชอบกินข้าวผัดตอนเย็น'],
    ['Thai, on both sides of a space', 'อากาศดี ฉันไป', 'อากาศร้อน ฉันไป', 'อากาศดี เราไป', 'อากาศร้อน เราไป'],
    ['Thai, one word apart', 'แมวกินปลา', 'หมากินปลา', 'แมวกินไก่', 'หมากินไก่'],
    ['Lao', 'ຂ້ອຍມັກກິນເຂົ້າໜຽວ', 'ເຈົ້າມັກກິນເຂົ້າໜຽວ', 'ຂ້ອຍມັກກິນປາ', 'ເຈົ້າມັກກິນປາ'],
    ['Khmer', 'ខ្ញុំចូលចិត្តញ៉ាំបាយ', 'គាត់ចូលចិត្តញ៉ាំបាយ', 'ខ្ញុំចូលចិត្តញ៉ាំត្រី', 'គាត់ចូលចិត្តញ៉ាំត្រី'],
    ['Burmese', 'ကျွန်တော်ထမင်းစားတယ်', 'သူထမင်းစားတယ်', 'ကျွန်တော်ထမင်းစားမယ်', 'သူထမင်းစားမယ်'],
  ],
};

describe.each([
  ['an output', asOutput],
  ['notes', mergeInput],
  ['a root', inRoot],
])('in %s', (_, how) => {
  describe.each(Object.entries(CLEAN))('%s', (_, cases) => {
    test.each(cases)('%s', (_, ...texts) => {
      const [base, left, right, merged] = texts.map(lines);
      expect(show(merge(how, base, left, right))).toBe(merged);
    });
  });
});

test.each([
  [
    'a dropped column that a new row fills',
    'a|b|c;-|-|-;p|1|2;q|3|4',
    'a|c;-|-;p|2;q|4',
    'a|b|c;-|-|-;p|1|2;q|3|4;r|5|6',
  ],
  ['a replaced column that a new row fills', 'a|b;-|-;p|1;q|2', 'a|c;-|-;p|x;q|y', 'a|b;-|-;p|1;q|2;r|3'],
  ['a dropped column with an edit', 'a|b|c;-|-|-;p|1|2', 'a|c;-|-;p|2', 'a|b|c;-|-|-;p|9|2'],
  ['a dropped column like a new one', 'n|a|b;-|-|-;p|y|y', 'n|b|c;-|-|-;p|y|y', 'n|a|b;-|-|-;p|y|y;r|y|n'],
  ['a dropped row with an edit', 'a|b;-|-;p|1;q|2', 'a|b;-|-;q|2', 'a|b;-|-;p|9;q|2'],
  ['new columns and a row with too many cells', 'a|b;-|-;p|1', 'b|a;-|-;1|p', 'a|b;-|-;p|1;q|2|3'],
  ['two rows at one point', 'a|b;-|-;p|1', 'a|b;-|-;p|1;r|2', 'a|b;-|-;p|1;q|3'],
  ['two items at one point of an unsorted list', '- z;- a;- m', '- z;- a;- m;- x', '- z;- a;- m;- y'],
  ['two wordings of one entry', '- a;- b;- c', '- a;- b;- c;- d: one', '- a;- b;- c;- d: two'],
  ['two texts for one footnote', 'Rain.[^1]', 'Rain.[^1];;[^1]: Wet.', 'Rain.[^1];;[^1]: Cold.'],
  [
    'two texts for one footnote, far apart',
    'Rain.[^1];;# B;;End.',
    'Rain.[^1];;[^1]: Wet.;;# B;;End.',
    'Rain.[^1];;# B;;End.;;[^1]: Cold.',
  ],
  ['a move and a cut', 'It was red.;;Two.;;Three.', 'Two.;;Three.;;It was red.', 'Two.;;Three.'],
  ['a move and a replacement', 'It was red.;;Two.;;Three.', 'Two.;;Three.;;It was red.', 'Nobody came.;;Two.;;Three.'],
  [
    'a move and a split',
    'It was red. We left.;;Two.;;Three.',
    'Two.;;Three.;;It was red. We left.',
    'It was red.;;We left. So.;;Two.;;Three.',
  ],
  [
    'a move with another edit of one word',
    'It was red. So.;;Two.;;Three.',
    'Two.;;Three.;;It was pink. So.',
    'It was blue. So.;;Two.;;Three.',
  ],
  ['curled quotes in what is cut', 'Go. Say "no" now. Stop.', 'Go. Say “no” now. Stop.', 'Go. Stop.'],
  [
    'a paragraph that is moved, edited and cut',
    'One.;;Two.;;Laplace added the shape of the basins.;;End.',
    'Laplace added the depth of the basins.;;One.;;Two.;;End.',
    'One.;;Two.;;End.',
  ],
  ['two kinds of quotes', 'Say "go".', 'Say “go”.', 'Say „go“.'],
  ['a quote in code', '`a("b")`', '`a(“b”)`', '`a("c")`'],
  [
    'an edit of what is made a %% comment',
    'It was very red today.',
    '%%It was very red today.%%',
    'It was very blue today.',
  ],
  ['one Thai word', 'แมวกินปลา', 'แมวกินไก่', 'แมวกินข้าว'],
  ['two letters of one Thai word', 'กินข้าว', 'กินขาว', 'กินข้าม'],
])('%s is flagged', (_, ...texts) => {
  expect(isSettled(merge(asOutput, ...texts.map(lines)))).toBe(false);
});

test('an edit that is carried to a moved sentence never runs two words together', () => {
  const texts = [
    'a b\n> the the the the。the\n\n# ',
    'a b\n> the new\n\n# the the the。the\n\n# ',
    'the\n\n# a b\n> the the the the。fresh ',
  ];
  expect(show(merge(asOutput, ...texts))).not.toMatch(/thethe|thefresh/);
});

test('a sentence that is moved and cut is in conflict where it went', () => {
  const texts = ['It was red. We left. Night fell.', 'We left. Night fell. It was red.', 'We left. Night fell.'];
  expect(show(merge(asOutput, ...texts))).toBe(`«${texts[1]}→${texts[1]}|${texts[2]}»`);
});

test('a conflict in a cell holds only its row, in the merged columns', () => {
  const texts = ['a|b;-|-;pp|1;q|2', 'b|a;-|-;8|pp;2|q', 'a|b;-|-;pp|9;q|3'].map(lines);
  expect(show(merge(asOutput, ...texts))).toBe('b|a\n-|-\n«1|pp\n→8|pp\n|9|pp\n»3|q\n');
});

test('new items at one point of a sorted list fall into its order', () => {
  const texts = ['- a;- b;- z', '- a;- b;- M;- z', '- a;- b;- d;- x;- z'].map(lines);
  expect(show(merge(asOutput, ...texts))).toBe(lines('- a;- b;- d;- M;- x;- z'));
});

test('in notes, two rows or items at one point both stay', () => {
  const merged = (...texts) => show(merge(asNotes, ...texts.map(lines)));
  expect(merged('a|b;-|-;p|1', 'a|b;-|-;p|1;r|2', 'a|b;-|-;p|1;q|3')).toBe(lines('a|b;-|-;p|1;q|3;r|2'));
  expect(merged('1. a', '1. a;2. b', '1. a;2. c')).toBe(lines('1. a;2. b;3. c'));
});

test('footnotes that are used in the output and defined in the notes stay with their sentences', () => {
  const document = (output, notes) => ({ head: [], blob: [lines(output)], input: [lines(notes)] });
  const versions = {
    base: document('Rain.;;Snow.', ';Notes.'),
    left: document('Rain.;;Snow.[^1]', ';Notes.;;[^1]: Cold.'),
    right: document('Rain.[^1];;Snow.', ';Notes.;;[^1]: Wet.'),
  };
  expect(mergeDocument(versions, { left: ann, right: bo })).toEqual(
    document('Rain.[^1];;Snow.[^2]', ';Notes.;;[^1]: Wet.;;[^2]: Cold.'),
  );
});
