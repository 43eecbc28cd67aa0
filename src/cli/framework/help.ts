import { capitalized } from '../../base/text.js';
import { columnsOf } from '../terminal/streams.js';
import { allOptions, type Command, type CommandEntry } from './command.js';
import { parserFor } from './parser.js';

/** The commands, under the jobs that they do. yargs could give only one long list. */
export function programHelp(jobs: Readonly<Record<string, readonly CommandEntry[]>>): string {
  const line = ({ name, summary, programs }: CommandEntry) => {
    const others = programs.filter((program) => program !== name);
    return `  qdb ${name.padEnd(11)} ${summary}${others.length > 0 ? ` (also ${others.join(', ')})` : ''}`;
  };
  return `Usage: qdb <command> …

Catalogs kept as plain text, searched by words and pictures.

${Object.entries(jobs)
  .map(([job, entries]) => `${job}:\n${entries.map(line).join('\n')}`)
  .join('\n\n')}

Examples:
  qdb search flags africa                   by words
  qdb search flags 'europe and color(red)'  by words and pictures

"qdb <command> --help" describes a command, and "qdb --version" shows the version.`;
}

/** One command's arguments, options and examples. */
export async function commandHelp(entry: CommandEntry, command: Command, called: string): Promise<string> {
  const parser = parserFor(allOptions(command)).wrap(Math.min(columnsOf('stdout') ?? 100, 120));
  const signature = Object.entries(command.arguments).map(([key, { describe, optional, many }]) => {
    parser.positional(key, { describe });
    const name = many ? `${key}..` : key;
    return optional ? `[${name}]` : `<${name}>`;
  });
  const summary = capitalized(entry.summary);
  parser.usage(`Usage: ${[called, ...signature].join(' ')} [options]\n\n${summary}.`);
  // This method is missing from the types of yargs.
  (parser as unknown as { usageConfiguration(settings: object): void }).usageConfiguration({ 'hide-types': true });
  // Beside its meaning, yargs would wrap an example, which could then not be pasted.
  const examples = command.examples.map(([line, meaning]) => `  # ${meaning}\n  ${line}`).join('\n');
  return `${await parser.getHelp()}\n\nExamples:\n${examples}`;
}

/** What may follow. The script passes the whole line: `qdb`, then the words, the last one unfinished. */
export function completions(entries: readonly CommandEntry[], command: Command | undefined, line: readonly string[]) {
  const parser = parserFor(allOptions(command));
  if (!command) for (const { name, summary } of entries) parser.command(name, summary);
  return parser.getCompletion(line.slice(command ? 2 : 1));
}
