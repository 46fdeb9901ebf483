import { describe, expect, test } from 'vitest';
import { build, doc, root, sections } from './library.js';

describe('links and images', () => {
  const files = {
    'main.md': root('part/a.md'),
    'part/a.md': doc('![](p.png) [d](b.md#x) <img src="my%20fig.svg"> [w](https://example.org/a.png)'),
    'part/p.png': 'png',
    'part/my fig.svg': 'svg',
  };
  const from = (way) =>
    `![](${way}p.png) [d](${way}b.md#x) <img src="${way}my%20fig.svg"> [w](https://example.org/a.png)\n`;

  test.each([
    [undefined, 'part/'],
    ['out/a.md', '../part/'],
    ['part/built.md', ''],
    ['../site/a.md', '../my%20book/part/'],
    ['../../a.md', 'me/my%20book/part/'],
  ])('work from %s', (to, way) => {
    const article = build(files, { to, folder: '/home/me/my book' });
    expect(article.markdown).toBe(from(way));
    expect(article.images).toEqual(['part/p.png', 'part/my fig.svg']);
    expect(article.warnings).toEqual([]);
  });

  test('an image that is missing, or outside the project, is reported and not read', () => {
    const article = build({ ...sections('![](gone.png)\n![](../secret.png)'), '../secret.png': 'x' });
    expect(article.images).toEqual([]);
    expect(article.warnings.map(({ line }) => line)).toEqual([6, 7]);
  });

  test('a link to a section of the article leads to its heading', () => {
    const { markdown } = build(
      sections('## Use\n\n[1](b.md) [2](./b.md#use) [3](#use)', '# B!\n\n## Use\n\n[4](#use)'),
    );
    expect(markdown).toBe('## Use\n\n[1](#b) [2](#use-1) [3](#use)\n\n# B!\n\n## Use\n\n[4](#use-1)\n');
  });

  test('a section with no heading gets an anchor only when something links to it', () => {
    expect(build(sections('[on](b.md)', 'B.', 'C.')).markdown).toBe('[on](#b)\n\n<a id="b"></a>\n\nB.\n\nC.\n');
  });

  test('a link to a chapter root leads to its first section', () => {
    const book = { ...sections('[on](c.md)', '# First'), 'main.md': root('a.md', 'c.md'), 'c.md': root('b.md') };
    expect(build(book).markdown).toBe('[on](#first)\n\n# First\n');
  });
});

describe('footnotes and reference links', () => {
  test.each([
    ['two footnotes with one label', 'A[^1]\n\n[^1]: a', 'B[^1][^1]\n\n[^1]: b', 'B[^1-2][^1-2]\n\n[^1-2]: b'],
    ['a new label that is taken', 'A[^1][^1-2]\n\n[^1]: a\n[^1-2]: c', 'B[^1]\n\n[^1]: b', 'B[^1-3]\n\n[^1-3]: b'],
    [
      'every form of reference link',
      '[x][Doc]\n\n[doc]: https://a.example',
      '[y][doc], [doc][], [DOC], ![i][doc], [doc](u), `[doc]`\n\n[doc]: https://b.example',
      '[y][doc-2], [doc][doc-2], [DOC][doc-2], ![i][doc-2], [doc](u), `[doc]`\n\n[doc-2]: https://b.example',
    ],
    ['equal link definitions', '[d]\n\n[d]: https://a.example', '[d]\n\n[d]: https://a.example', undefined],
    ['a footnote borrowed by name', 'A[^knuth]\n\n[^knuth]: k', 'B[^knuth]', undefined],
    ['a list of references', 'A[^1] [2]', '[^1]: a\n\n[2]: https://a.example', undefined],
  ])('%s', (_, a, b, built) => {
    const { markdown, warnings } = build(sections(a, b));
    expect(markdown).toBe(`${a}\n\n${built ?? b}\n`);
    expect(warnings).toEqual([]);
  });

  test('plain brackets do not become another section’s link', () => {
    expect(build(sections('[it][1]\n\n[1]: https://a.example', 'See [1].')).markdown).toBe(
      '[it][1-2]\n\n[1-2]: https://a.example\n\nSee [1].\n',
    );
  });

  test('a definition left in the notes is reported, unpublished, and not mistaken for another', () => {
    const files = { ...sections('', 'B[^n]\n\n[^n]: b'), 'a.md': doc('A[^n] [x][r]', '\n[^n]: private\n\n[r]: u\n') };
    const { markdown, warnings } = build(files);
    expect(markdown).toBe('A[^n] [x][r]\n\nB[^n-2]\n\n[^n-2]: b\n');
    expect(warnings).toEqual([
      { path: 'a.md', line: 10, message: '[^n] is defined in the notes. Move its definition into the output.' },
      { path: 'a.md', line: 12, message: '[r] is defined in the notes. Move its definition into the output.' },
    ]);
  });

  test('a footnote with no definition is reported', () => {
    expect(build(sections('A[^1]')).warnings).toEqual([
      { path: 'a.md', line: 6, message: 'The footnote [^1] has no definition.' },
    ]);
  });

  test('a root’s text shares its labels across the embeds in it', () => {
    const files = { ...sections('A[^1]\n\n[^1]: a'), 'main.md': `M[^1]\n\n${root('a.md')}\n[^1]: m\n` };
    expect(build(files).markdown).toBe('M[^1]\n\nA[^1-2]\n\n[^1-2]: a\n\n[^1]: m\n');
  });
});
