/** A replay as a process of its own, to be timed and weighed: `node replay-process.js <history> <folder>`. */
import { readHistory } from './history.js';
import { readBack, replay } from './replay.js';

const [file, folder] = process.argv.slice(2) as [string, string];
const history = readHistory(file);
console.log(JSON.stringify(await readBack(history, await replay(history, folder))));
