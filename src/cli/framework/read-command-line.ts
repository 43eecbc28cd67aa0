import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { allOptions, type Command, CommandLineError, flagName, type Option, takesValue } from './command.js';
import { parserFor } from './parser.js';

type Given = Parameters<Command['run']>[0];

/** Reads the words after the command's name. */
export function readCommandLine(
  command: Command,
  words: readonly string[],
  warn?: (message: string) => void,
): { readonly asks: 'help' | 'version' } | { readonly given: Given } {
  const options = allOptions(command);
  const known = Object.keys(options).map((key) => `--${flagName(key)}`);
  const dashes = Object.values(command.arguments).find((argument) => argument.dashes);
  const isQueryWord = (word: string) => dashes !== undefined && !/^--([a-z]|$)/i.test(word);

  const marked = words.map(marker(options, dashes !== undefined));
  const unmarked = new Map<unknown, string>(marked.map((word, at) => [word, words[at]!]));
  const typed = (word: unknown) => unmarked.get(word)!;
  const parsed = parserFor(options).parseSync(marked);
  const dashed = parsed._.map(typed).filter((word) => /^-./s.test(word));
  const unknown = dashed.filter((word) => !isQueryWord(word));
  if (parsed.help || unknown.some((word) => /^-h|^--help=/.test(word))) return { asks: 'help' };
  if (parsed.version) return { asks: 'version' };

  const flag = unknown[0]?.split('=')[0];
  if (flag && known.includes(flag)) throw new CommandLineError(`${flag} takes no value.`);
  if (flag) throw new CommandLineError(`Unknown option ${flag}.${didYouMean(flag, known)}`);
  for (const word of dashed.filter((word) => looksLikeFlag(word, known) && !dashes?.ownFlags?.includes(word))) {
    const doubt = `${word} is no flag here: in a query it means "not ${word.slice(1)}".${didYouMean(`-${word}`, known)}`;
    // Taken as a query, `-n` or `-dry-run` would let a change go ahead that was meant as a trial.
    if ('dryRun' in options) throw new CommandLineError(`${doubt} If the query is meant, write "not".`);
    warn?.(doubt);
  }

  const given: Record<string, unknown> = {};
  for (const [key, option] of Object.entries(options)) {
    const name = flagName(key);
    const isLong = !option.short || words.some((word) => word.split('=')[0] === `--${name}`);
    const flag = isLong ? `--${name}` : `-${option.short}`;
    const occurrences = (name in parsed && takesValue(option) ? [parsed[name]].flat() : []) as (string | undefined)[];
    const values = occurrences.map((value) => {
      if (value?.startsWith(ATTACHED)) return optionValue(option, flag, value.slice(ATTACHED.length));
      // `--sheet --count` is a forgotten value, not a file of that name.
      if (value === undefined || (typed(value).startsWith('--') && !isQueryWord(typed(value))))
        throw new CommandLineError(`${flag} needs a value: ${option.choices?.join(', ') ?? option.value}.`);
      return optionValue(option, flag, typed(value));
    });
    given[key] = !takesValue(option) ? name in parsed : option.many ? values : values.at(-1);
  }

  const positionals = parsed._.concat((parsed['--'] as string[] | undefined) ?? []).map(typed);
  for (const [key, argument] of Object.entries(command.arguments)) {
    // An empty word is most likely an unset shell variable, and as a path would mean the current folder.
    if (!argument.optional && (argument.many ? positionals.length === 0 : !positionals[0]))
      throw new CommandLineError(`Missing <${key}>: ${argument.describe}.`);
    given[key] = argument.many ? positionals.splice(0) : positionals.shift();
  }
  if (positionals.length > 0) throw new CommandLineError(`Unexpected argument ${quoted(positionals[0]!)}.`);
  return { given: given as Given };
}

// No command line can hold the character \0, so these marks are never part of what was typed.
const NO_FLAG = '\0';
const ATTACHED = '\0=';

/**
 * yargs would read both the query `-venice` and the option `-fCLASS` as a row of one-letter flags. So a word with a
 * dash that is no flag is marked as such, and so is a value in the same word as its flag.
 */
function marker(options: Readonly<Record<string, Option>>, dashes: boolean): (word: string) => string {
  const spellings = (valued: boolean) => {
    const chosen = Object.entries(options).filter(([, option]) => takesValue(option) === valued);
    return {
      long: chosen.map(([key]) => flagName(key)).join('|'),
      short: chosen.map(([, { short }]) => short).join(''),
    };
  };
  const [switches, valued] = [spellings(false), spellings(true)];
  // Where a query may have dashes, a short flag must be a word of its own.
  const group = dashes ? '-(?=.$)' : `-[${switches.short}]*`;
  const bare = new RegExp(`^(--(${switches.long}|${valued.long})?|${group}[${switches.short}${valued.short}])$`);
  const attached = new RegExp(`^(?:(--(?:${valued.long}))=|(${group}[${valued.short}]))`);
  return (word) => {
    if (!word.startsWith('-') || bare.test(word)) return word;
    return attached.test(word) ? word.replace(attached, `$1$2=${ATTACHED}`) : NO_FLAG + word;
  };
}

/** Whether a word of a query is one letter after a dash, or a long flag that lacks a dash. */
function looksLikeFlag(word: string, known: readonly string[]): boolean {
  const letters = (flag: string) => flag.replaceAll('-', '');
  return /^-[a-z]$/i.test(word) || known.some((flag) => letters(flag) === letters(word));
}

function optionValue({ choices, parse }: Option, flag: string, text: string) {
  if (!choices) return parse ? parse(text, flag) : text;
  const choice = choices.find((candidate) => candidate.toLowerCase() === text.toLowerCase());
  if (choice !== undefined) return choice;
  const hint = didYouMean(text, choices);
  throw new CommandLineError(`${flag} must be one of ${choices.join(', ')}, but is ${quoted(text)}.${hint}`);
}
