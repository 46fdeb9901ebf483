import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Progress } from '../../../../src/index.js';
import type { Format } from '../../server/download.js';
import type { Overview } from '../../server/overview.js';
import { act } from '../act.js';
import { Ask } from '../parts/ask.js';
import { Button } from '../parts/button.js';
import { saveFile } from '../save-file.js';
import { counted } from '../words.js';

export function Sync({ project: { remotes } }: { project: Overview }): VNode {
  const [report, setReport] = useState('');
  const onProgress = ({ phase, done, total }: Progress): void =>
    setReport(`${phase}${total ? ` ${done} of ${total}` : ''}…`);
  const sync = async (url?: string): Promise<unknown> => {
    setReport('Syncing…');
    const synced = await act('sync', { url }, { onProgress });
    setReport(synced ? `Sent ${counted(synced.sent, 'change')}, and received ${synced.received}.` : '');
    return synced;
  };
  const remote = remotes.find(({ name }) => name === 'origin') ?? remotes[0];
  return (
    <section aria-label="Sync">
      <h2>Sync</h2>
      {remote ? (
        <div class="actions">
          <Button look="main" onPress={() => sync()}>
            Sync now
          </Button>
          <span class="aside">with {remote.url}</span>
        </div>
      ) : (
        <>
          <p class="aside">
            Keep a copy in any git repository, and work from other machines. Everything is uploaded: notes, rejected
            attempts, reasons and prompts too.
          </p>
          <Ask name="remote" label="The repository's HTTPS or SSH address" verb="Sync" onAnswer={sync} />
        </>
      )}
      <p class="aside" role="status">
        {report}
      </p>
    </section>
  );
}

const EXPORTS: readonly [format: Format, ending: string, name: string, about: string][] = [
  ['html', '.html', 'Web page', 'The article, with its images inside'],
  ['md', '.md', 'Markdown', 'The article as one file'],
  ['outputs', '-outputs.zip', 'Outputs', 'Every article and its images, and no notes'],
  ['folder', '.zip', 'Folder', 'Every file, with notes and attempts'],
  ['git', '-git.zip', 'Git repository', 'The whole history, a commit for each change'],
];

export function Export({ project: { name, tree } }: { project: Overview }): VNode {
  const download = async (format: Format, ending: string): Promise<void> => {
    const file = await act('export', { format, path: tree[0]?.path });
    if (file) saveFile(name + ending, file);
  };
  return (
    <section aria-label="Export">
      <h2>Export</h2>
      <div class="exports">
        {EXPORTS.map(([format, ending, name, about]) => (
          <Button key={format} onPress={() => download(format, ending)}>
            <b>{name}</b> <span>{about}</span>
          </Button>
        ))}
      </div>
    </section>
  );
}
