import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Conflict } from '../../../../src/index.js';
import { diffWords } from '../../../../src/text/diff.js';
import { nameSide } from '../../../../src/text/markers.js';
import { act } from '../act.js';
import type { Input } from '../api.js';
import { Ask } from '../parts/ask.js';
import { Button } from '../parts/button.js';
import { Diff } from '../parts/diff.js';
import { linkTo } from '../place.js';
import { useQuery } from '../query.js';

const ABOUT: Readonly<Record<Conflict['kind'], string>> = {
  text: 'The same words were changed in different ways.',
  deleted: 'One side removed this file while another edited it.',
  renamed: 'This file was given different names.',
  twin: 'Two different files were given this name.',
};

function Card({ conflict }: { conflict: Conflict }): VNode {
  const { path, index, kind, block, base, sides } = conflict;
  const [isWriting, setWriting] = useState(false);
  const settle = (take: Input<'resolve'>['take']): Promise<unknown> =>
    act('resolve', { path, index, take, sides: sides.map(({ text }) => text) });
  const isText = kind === 'text';
  return (
    <article class="conflict-card" aria-label={`Conflict in ${path}`}>
      <p class="by">
        <a href={linkTo('document', path)}>{path}</a>
        <span>
          {block === 'input' && 'In the notes. '}
          {ABOUT[kind]}
        </span>
      </p>
      <div class="cards">
        {sides.map((side, place) => (
          <div class="card">
            <p class="by">
              <b>{nameSide(side, place)}</b>
            </p>
            {isText ? <Diff pieces={diffWords(base, side.text)} /> : <div class="passage">{side.text}</div>}
            <div class="actions">
              <Button
                look="main"
                label={`Keep this, by ${nameSide(side, place)}`}
                onPress={() => settle({ side: place })}
              >
                Keep this
              </Button>
            </div>
          </div>
        ))}
      </div>
      <div class="actions">
        {isText ? (
          <>
            <Button onPress={() => settle('both')}>Keep both</Button>
            <Button onPress={() => settle('base')}>Keep what was there before</Button>
            <Button onPress={() => setWriting(true)}>Write it anew…</Button>
          </>
        ) : (
          <Button onPress={() => settle(undefined)}>Leave things as they are</Button>
        )}
      </div>
      {isWriting && (
        <Ask
          name={`settle ${path} ${base.slice(0, 40)}`}
          label="The settled text"
          verb="Settle"
          rows={4}
          initial={sides[0]?.text.trimEnd()}
          onAnswer={(text) => settle({ text: `${text.trimEnd()}\n` })}
          onClose={() => setWriting(false)}
        />
      )}
    </article>
  );
}

/** The open conflicts of one file, or of all. */
export function Conflicts({ path }: { path?: string }): VNode | null {
  const { data = [] } = useQuery('conflicts', {});
  const conflicts = data.filter((conflict) => path === undefined || conflict.path === path);
  if (conflicts.length === 0) return null;
  return (
    <section aria-label="Conflicts">
      <h2>Conflicts</h2>
      <p class="aside">There is no hurry, and the side that you do not keep stays in the timeline.</p>
      {conflicts.map((conflict) => (
        <Card key={JSON.stringify([conflict.path, conflict.base, conflict.sides])} conflict={conflict} />
      ))}
    </section>
  );
}
