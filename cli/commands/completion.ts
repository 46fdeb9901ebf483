import { standalone } from '../command.js';

/** Each script hands the words so far to `grove __complete`, which prints a candidate a line. */
const SCRIPTS: Readonly<Record<string, string>> = {
  bash: `_grove() {
  local word
  COMPREPLY=()
  while IFS= read -r word; do
    [[ $word == */ ]] && compopt -o nospace 2>/dev/null
    [[ \${COMP_WORDS[COMP_CWORD]} == [\\"\\']* ]] || printf -v word %q "$word"
    COMPREPLY+=("$word")
  done < <(grove __complete "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -F _grove grove
`,
  zsh: `#compdef grove
_grove() {
  local -a found=(\${(f)"$(grove __complete "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  compadd -S '' -- \${(M)found:#*/}
  compadd -- \${found:#*/}
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _grove; else compdef _grove grove; fi
`,
  fish: `function __grove_complete
  set -l words (commandline -opc)
  set -l word (commandline -ct)
  set -e words[1]
  grove __complete $words "$word" 2>/dev/null
end
complete -c grove -f -a '(__grove_complete)'
`,
};

export const completion = standalone({
  usage: 'completion [shell]',
  summary: 'Print a script that completes commands, files and branches',
  arguments: { shell: { choices: Object.keys(SCRIPTS), describe: 'bash, zsh or fish (default: your own, else bash)' } },
  examples: [
    ['eval "$(grove completion bash)"', 'In ~/.bashrc'],
    ['eval "$(grove completion zsh)"', 'In ~/.zshrc, after compinit'],
    ['grove completion fish | source', 'In ~/.config/fish/config.fish'],
  ],
  run(_, { shell = /(zsh|fish)$/.exec(process.env.SHELL ?? '')?.[0] ?? 'bash' }) {
    return { shell, script: SCRIPTS[shell]! };
  },
  print: ({ script }, out) => out.exact(script),
});
