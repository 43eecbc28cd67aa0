import yargs, { type Argv } from 'yargs';
import { flagName, type Option, takesValue } from './command.js';

/** The one yargs that reads a command line, prints its help and completes it. */
export function parserFor(options: Readonly<Record<string, Option>>): Argv {
  const parser = yargs([])
    .scriptName('qdb')
    .locale('en')
    // Its own help and version would print and exit, and would take the query "help" for a request.
    .help(false)
    .version(false)
    // readCommandLine finds the same faults, and names the way out.
    .fail(() => {})
    .parserConfiguration({
      'boolean-negation': false,
      'nargs-eats-options': true,
      'parse-positional-numbers': false,
      'populate--': true,
    });
  for (const [key, option] of Object.entries(options)) {
    const value = option.value ?? option.choices?.join('|');
    parser.option(flagName(key), {
      describe: value ? `${value}: ${option.describe}` : option.describe,
      type: takesValue(option) ? 'string' : 'boolean',
      // Without a count, a switch would take a "true" or "false" that follows it.
      nargs: takesValue(option) ? 1 : 0,
      alias: option.short,
      choices: option.choices,
    });
  }
  return parser;
}
