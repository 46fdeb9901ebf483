import type { Finding } from '../../src/api/running.js';
import { command } from '../command.js';
import { count, dotted, short } from '../print/phrases.js';
import { style } from '../terminal/style.js';

export const verify = command({
  usage: 'verify',
  summary: 'Check every object and index in the store',
  details: 'It exits 1 if anything is wrong.',
  options: { repair: { type: 'boolean', describe: 'Mend what it can, from the working files and the remote' } },
  examples: [['grove verify --repair', 'After a disk fault, or a copy that was cut short']],
  run: (grove, { repair }) => grove.verify({ repair }),
  print({ ok, checked, problems, repaired }, out, { repair }) {
    const list = (findings: readonly Finding[], sign: string): void => {
      for (const { kind, id, path, message } of findings) {
        out.wrapped(
          `${style.bold(dotted(id ? `${kind} ${short(id)}` : kind, path && out.path(path)))}: ${message}`,
          `${sign} `,
        );
      }
    };
    list(repaired, style.green('✓'));
    list(problems, style.red('✗'));
    const verdict = ok
      ? style.green('all sound')
      : style.red(repair ? `${problems.length} not recovered` : count(problems.length, 'problem'));
    out.line(
      dotted(`Checked ${count(checked, 'object')}`, repaired.length > 0 && `${repaired.length} repaired`, verdict),
    );
    if (!ok && !repair) out.wrapped('`grove verify --repair` mends what it can from the working files and the remote.');
  },
  failed: ({ ok }) => !ok,
});
