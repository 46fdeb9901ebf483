/** A small project with a past, and ways to harm its store. */
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Level } from 'level';
import { Grove } from '../../src/index.js';
import { doc, project, root, scratch, Writer } from '../support/project.js';

export const FILES = ['main.md', 'intro.md', 'end.md', 'notes.md'];

/** Its last command is a write, so Level's log holds a text that is nowhere else. */
export async function story() {
  const writer = await project({
    'main.md': root('intro.md', 'end.md'),
    'intro.md': doc('The ferry left at dawn.', 'Check the timetable.'),
    'end.md': doc('Nobody waved.'),
    'notes.md': 'Gulls, diesel, rope.\n',
    'gone.md': 'A page that was torn out.\n',
  });
  await writer.revise('intro.md', 'dawn', 'noon', 'dawn is a cliché');
  await writer.grove.switch('detour', { create: true });
  await writer.revise('end.md', 'Nobody', 'One child');
  await writer.grove.switch('main');
  writer.remove('gone.md');
  await writer.revise('intro.md', 'noon', 'ten past four');
  await writer.grove.propose('intro.md', 'The ferry never left.');
  return writer;
}

export async function copyOf(writer: Writer) {
  const copy = new Writer(scratch());
  cpSync(writer.folder, copy.folder, { recursive: true, preserveTimestamps: true });
  copy.grove = await Grove.open(copy.folder, copy.options);
  return copy;
}

/** All that a reader can learn of the story. */
export async function past({ grove }: Writer) {
  const logs = await Promise.all([...FILES, 'gone.md'].map((path) => grove.log(path, { text: true })));
  return { logs, changes: await grove.changes(), branches: await grove.branches() };
}

export const words = (writer: Writer) => FILES.map((path) => writer.read(path));

/** The files of the store that hold data. LOCK is empty, and LOG is Level's diary. */
export const storeFiles = (writer: Writer) =>
  readdirSync(writer.at('.grove/store')).filter((name) => !/^LO(CK|G)/.test(name));

export function flip(file: string, fraction: number) {
  const bytes = readFileSync(file);
  bytes[Math.floor((bytes.length - 1) * fraction)] ^= 0x55;
  writeFileSync(file, bytes);
}

/** Alters rows through Level, so that its files stay sound. */
export async function tamper(writer: Writer, alter: (level: Level<Buffer, Buffer>) => unknown) {
  const level = new Level<Buffer, Buffer>(writer.at('.grove/store'), {
    keyEncoding: 'buffer',
    valueEncoding: 'buffer',
  });
  await level.open();
  try {
    await alter(level);
  } finally {
    await level.close();
  }
}

export const keyOf = (prefix: string, hash = '') => Buffer.concat([Buffer.from(prefix), Buffer.from(hash, 'hex')]);
