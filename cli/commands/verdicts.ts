import { command } from '../command.js';
import { short } from '../print/phrases.js';

const reject = command({
  usage: 'reject <id>',
  summary: 'Keep an attempt, with the reason it failed',
  options: { why: { type: 'string', demandOption: true, describe: 'What is wrong with it' } },
  examples: [['grove reject 3fa9 --why "reads like an advert"', 'The reason goes into the next prompt']],
  run: (grove, { id, why }) => grove.reject(id, { why }),
  print: (attempt, out) => out.line(`Rejected ${short(attempt.id)} in ${out.path(attempt.path)}`),
});

export const verdicts = [reject];
