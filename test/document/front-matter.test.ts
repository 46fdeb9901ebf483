import { expect, test } from 'vitest';
import { frontMatterEnd, readId, withId } from '../../src/document/front-matter.js';

test.each([
  ['id: abc', 'abc'],
  ["id: 'abc'", 'abc'],
  ['id: "a # b" # why', 'a # b'],
  ['id: 0123', '0123'],
  ['id: 1e3  # not a number', '1e3'],
  ['# A comment\ndate: 2026-01-02\n"id" : abc', 'abc'],
  ['author:\n  id: 7\nuuid: 8', undefined],
  ['id:', undefined],
])('the id in %j is %s', (lines, id) => {
  expect(readId(`---\n${lines}\n---\nid: prose\n`)).toBe(id);
});

test.each([
  ['Text.\n', '---\nid: "k3"\n---\nText.\n'],
  ['---\n---\n', '---\nid: "k3"\n---\n'],
  ['---\n# c\ndate:   2026-01-02\n...\n', '---\nid: "k3"\n# c\ndate:   2026-01-02\n...\n'],
  ['---\na: 1\nid: old\nb: 2\n---\n', '---\na: 1\nid: "k3"\nb: 2\n---\n'],
  ['---\nid: k3 # mine\n---\n', '---\nid: k3 # mine\n---\n'],
  ['+++\n[extra]\na = 1\n+++\n', '+++\nid = "k3"\n[extra]\na = 1\n+++\n'],
])('setting the id of %j changes no other line', (text, marked) => {
  expect(withId(text, 'k3')).toBe(marked);
});

test.each(['---\nA sentence between rules.\n---\n', '---\n# Title\n<output>x</output>\n---\n', '---\nid: a\n'])(
  '%j has no front matter',
  (text) => expect(frontMatterEnd(text)).toBe(0),
);
