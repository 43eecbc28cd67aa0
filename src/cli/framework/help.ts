import yargs, { type Argv } from 'yargs';
import { columnsOf } from '../terminal/streams.js';
import { type Command, type CommandEntry, flagName, type Option, SHARED_OPTIONS, takesValue } from './command.js';

function blank(called: string): Argv {
  return yargs([])
    .scriptName(called)
    .locale('en')
    .exitProcess(false)
    .wrap(Math.min(columnsOf('stdout') ?? 100, 120))
    .help('help', 'show this help')
    .alias('help', 'h')
    .version('version', 'show the version', '');
}

function signature(command: Command): string {
  return Object.entries(command.arguments)
    .map(([key, { optional, many }]) => {
      const name = many ? `${key}..` : key;
      return optional ? `[${name}]` : `<${name}>`;
    })
    .join(' ');
}

function declareOptions(parser: Argv, command: Command): Argv {
  for (const [key, option] of Object.entries<Option>({ ...command.options, ...SHARED_OPTIONS })) {
    const value = option.value ?? option.choices?.join('|');
    parser.option(flagName(key), {
      describe: value ? `${value}: ${option.describe}` : option.describe,
      type: takesValue(option) ? 'string' : 'boolean',
      ...(option.short && { alias: option.short }),
      ...(option.choices && { choices: option.choices }),
    });
  }
  return parser;
}

/** The option `hide-types` is missing from the types of yargs. */
function withoutTypes(parser: Argv): Argv {
  return (parser as Argv & { usageConfiguration(settings: object): Argv }).usageConfiguration({ 'hide-types': true });
}

/** The list of commands. */
export function programHelp(entries: readonly CommandEntry[]): Promise<string> {
  const parser = withoutTypes(blank('qdb'))
    .usage('Usage: qdb <command> …\n\nCatalogs kept as plain text, searched by words and pictures.')
    .example('qdb search flags africa', 'by words')
    .example("qdb search flags 'europe and color(red)'", 'by words and pictures')
    .epilogue('"qdb <command> --help" describes a command.');
  for (const { name, summary, programs = [] } of entries) {
    const others = programs.filter((program) => program !== name);
    parser.command(name, others.length > 0 ? `${summary} (also ${others.join(', ')})` : summary);
  }
  return parser.getHelp();
}

/** One command's arguments, options and examples. */
export function commandHelp(entry: CommandEntry, command: Command, called: string): Promise<string> {
  const parser = withoutTypes(blank(called));
  const summary = entry.summary.replace(/^./, (first) => first.toUpperCase());
  parser.usage(`Usage: ${`${called} ${signature(command)}`.trim()} [options]\n\n${summary}.`);
  for (const [key, { describe }] of Object.entries(command.arguments)) parser.positional(key, { describe });
  // Beside its meaning, yargs would wrap an example, which could then not be pasted.
  const examples = command.examples.map(([line, meaning]) => `  # ${meaning}\n  ${line}`).join('\n');
  return declareOptions(parser, command)
    .getHelp()
    .then((help) => `${help}\n\nExamples:\n${examples}`);
}

/** Prints the script for bash, or for zsh if that is the user's shell. */
export function showCompletionScript(): void {
  blank('qdb').showCompletionScript();
}

/** What may follow. The script passes the whole line: `qdb`, then the words, the last one unfinished. */
export function completions(entries: readonly CommandEntry[], command: Command | undefined, line: readonly string[]) {
  const parser = blank('qdb');
  if (command) declareOptions(parser, command);
  else for (const { name, summary } of entries) parser.command(name, summary);
  return parser.getCompletion(line.slice(command ? 2 : 1));
}
