import { userInfo } from 'node:os';

function gitName(root: string): string | undefined {
  // Loaded here, since most commands start no process.
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  return spawnSync('git', ['config', 'user.name'], { cwd: root, encoding: 'utf8', windowsHide: true }).stdout;
}

function loginName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? process.env.USERNAME;
  }
}

/** The first name that anything gives, on one line. */
export function findAuthor(root: string, given: string | undefined, configured: () => string | undefined): string {
  for (const source of [() => given, () => process.env.GROVE_AUTHOR, configured, () => gitName(root), loginName]) {
    const name = source()
      ?.replace(/[\p{Cc}\s]+/gu, ' ')
      .trim();
    if (name) return name.normalize('NFC');
  }
  return 'unknown';
}
