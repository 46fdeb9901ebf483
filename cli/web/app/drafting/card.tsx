import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Proposal } from '../../../../src/index.js';
import { act } from '../act.js';
import { Ask } from '../parts/ask.js';
import { Button } from '../parts/button.js';
import { Diff } from '../parts/diff.js';
import { Reasons, When } from '../parts/labels.js';
import { Accept, Reject } from '../parts/verdicts.js';
import { byline } from '../words.js';
import { Pinnable } from './pinnable.js';

export function Card({ proposal, isDiff }: { proposal: Proposal; isDiff: boolean }): VNode {
  const [asking, ask] = useState<'reject' | 'edit' | undefined>(undefined);
  const { id, path, text, diff, dropped, time, model } = proposal;
  const close = (): void => ask(undefined);
  return (
    <article class="card" aria-label="Proposal">
      <p class="by">
        <b>{model ?? byline(proposal)}</b> <When time={time} />
      </p>
      {asking === 'edit' ? (
        <Ask
          name={`edit ${id}`}
          label="Your wording"
          verb="Accept my wording"
          rows={9}
          initial={text?.trimEnd()}
          onAnswer={(text) => act('accept', { id, text, force: dropped.length > 0 })}
          onClose={close}
        />
      ) : (
        <Pinnable path={path}>
          {isDiff && diff ? (
            <Diff pieces={diff} />
          ) : (
            <div class="passage" dir="auto">
              {text}
            </div>
          )}
        </Pinnable>
      )}
      <Reasons attempt={proposal} />
      {dropped.map((phrase) => (
        <p class="callout stale" key={phrase}>
          It drops the pinned phrase “{phrase}”
        </p>
      ))}
      <div class="actions">
        <Accept id={id} drops={dropped.length > 0}>
          Accept
        </Accept>
        <Button onPress={() => ask('reject')}>Reject…</Button>
        <Button look="quiet" onPress={() => ask('edit')}>
          Edit…
        </Button>
      </div>
      {asking === 'reject' && <Reject id={id} onClose={close} />}
    </article>
  );
}

export function StreamingCard({ model, text }: { model: string | null; text: string }): VNode {
  return (
    <article class="card streaming" aria-label="Arriving proposal" aria-busy="true">
      <p class="by">
        <b>{model}</b> <span>{text ? 'writing' : 'reading'}…</span>
      </p>
      <div class="passage" dir="auto">
        {text}
      </div>
    </article>
  );
}
