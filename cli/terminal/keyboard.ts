/** Reading keys and lines from a terminal. */
import { createInterface } from 'node:readline';

// biome-ignore lint/suspicious/noControlCharactersInRegex: an arrow key ends in a letter, and must not count as one
const KEY = /^(?:\x1b(?:\[[0-?]*[ -/]*[@-~]|O?.)|.)/su;
const STOPS = ['\x03', '\x04', '\x1b'];

/** Waits for one of the keys. Undefined on Escape, Ctrl-C, Ctrl-D or the end of input. */
export function readKey<Key extends string>(keys: readonly Key[], prompt: () => void): Promise<Key | undefined> {
  const { stdin } = process;
  return new Promise((resolve) => {
    const finish = (key?: Key, typedAhead = ''): void => {
      stdin.off('data', onData).off('end', finish).setRawMode(false).pause();
      if (typedAhead) stdin.unshift(Buffer.from(typedAhead));
      resolve(key);
    };
    const onData = (chunk: Buffer): void => {
      for (let rest = chunk.toString(); rest; ) {
        const pressed = KEY.exec(rest)![0];
        rest = rest.slice(pressed.length);
        const key = keys.find((one) => one === pressed) ?? keys.find((one) => one === pressed.toLowerCase());
        if (key === undefined && !STOPS.includes(pressed)) continue;
        finish(key, rest);
        return;
      }
    };
    stdin.setRawMode(true).on('data', onData).on('end', finish).resume();
    prompt();
  });
}

/** Undefined on Ctrl-C or Ctrl-D. */
export function readLine(prompt: string): Promise<string | undefined> {
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    let answer: string | undefined;
    lines.on('SIGINT', () => lines.close());
    lines.on('close', () => {
      if (answer === undefined) process.stderr.write('\n');
      resolve(answer);
    });
    lines.question(prompt, (typed) => {
      answer = typed;
      lines.close();
    });
  });
}
