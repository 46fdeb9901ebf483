/** Where the command's name stands: the first word that is neither a global option nor its value. */
export function nameIndex(argv: readonly string[]): number {
  for (let at = 0; at < argv.length; at++) {
    if (!argv[at]!.startsWith('-')) return at;
    if (argv[at] === '-C' || argv[at] === '--author') at++;
  }
  return -1;
}
