import type { NodeOfKind } from '../../../grammar/query-tree.js';
import { addTo } from '../../base/group-by.js';
import { loadRegexCompiler } from '../../base/regex.js';
import { editDistance } from '../../base/spelling.js';
import { exactWord, type WordPattern, wordsStartingWith } from '../../keywords/dictionary.js';
import type { Attribute } from '../../schema/schema.js';
import { fold, foldWord, naturalKey, readingsOf, splitWords } from '../../schema/words.js';
import type { QueryContext } from '../context.js';
import type { Phrase, ValuePicker } from '../plan.js';

const LONG_WORD = 8;

const inOrder = (attributes: readonly Attribute[]) => attributes.toSorted((a, b) => a.index - b.index);

/** Kept, since most terms ask for the same list: that of all attributes. */
const groupings = new WeakMap<readonly Attribute[], Map<string | undefined, Attribute[]>>();

function bySeparators(attributes: readonly Attribute[]): Map<string | undefined, Attribute[]> {
  let groups = groupings.get(attributes);
  if (groups) return groups;
  groups = new Map();
  for (const attribute of inOrder(attributes)) addTo(groups, attribute.separators, attribute);
  groupings.set(attributes, groups);
  return groups;
}

/** The text as a phrase for each way in which the attributes split their values. */
export function phrasesOf(
  attributes: readonly Attribute[],
  text: string,
  patternOf: (word: string, isLast: boolean) => WordPattern = exactWord,
): Phrase[] {
  const phrases = new Map<string, Phrase>();
  for (const [separators, own] of bySeparators(attributes)) {
    for (const spans of readingsOf(text, separators)) {
      if (spans.length === 0) continue;
      const key = spans.map(({ word }) => word).join('\n');
      const known = phrases.get(key);
      const words = known?.words ?? spans.map(({ word }, at) => patternOf(word, at === spans.length - 1));
      phrases.set(key, { words, attributes: known ? inOrder([...known.attributes, ...own]) : own });
    }
  }
  return [...phrases.values()];
}

export function prefixPattern(word: string, isLast: boolean): WordPattern {
  return isLast ? wordsStartingWith(word) : exactWord(word);
}

export function nearPattern(word: string): WordPattern {
  const letters = [...word];
  const most = letters.length >= LONG_WORD ? 2 : 1;
  return {
    test: (other) => other.length <= 2 * (letters.length + most) && editDistance(letters, [...other], most) <= most,
  };
}

export async function regexPattern(node: NodeOfKind<'regex'>, context: QueryContext): Promise<WordPattern> {
  const compile = await loadRegexCompiler((reason) =>
    context.fail(node, `This regular expression cannot be used (${reason}). To search for the text, quote it.`),
  );
  // Words are stored folded, so /Émile/ has to mean /emile/.
  const folded = node.pattern.replace(/[^\0-\x7f]+/g, (letters) => foldWord(letters));
  const expression = compile(folded, true);
  return { test: (word) => expression.testExact(word) };
}

/** The words between a range's ends, in natural order. */
export function wordRangePattern({ low, high }: NodeOfKind<'range'>): WordPattern | undefined {
  const [lowKey, highKey] = [low && naturalKey(low.text), high && naturalKey(high.text)];
  if (lowKey !== undefined && highKey !== undefined && lowKey > highKey) return undefined;
  return {
    test(word) {
      const key = naturalKey(word);
      const aboveLow = lowKey === undefined || key > lowKey || (key === lowKey && low!.included);
      return aboveLow && (highKey === undefined || key < highKey || (key === highKey && high!.included));
    },
  };
}

/** The values of an attribute that equal the text, folded. Its words narrow down which have to be read. */
export function wholeValuePicker(attribute: Attribute, text: string): ValuePicker {
  const folded = fold(text);
  // With separators of its own, equal values may differ in their words: by a line end in place of a space.
  const words =
    attribute.separators || attribute.excluded
      ? []
      : splitWords(text, attribute.separators).map((word) => exactWord(word));
  return (segment) => {
    const column = segment.column(attribute);
    const tokens = segment.file.array('valueToken');
    // A value has a token for each word and one more, and at most as many again for a second reading.
    const isAsLong = (value: number) => tokens.at(value + 1) - tokens.at(value) <= 2 * (words.length + 1);
    const candidates =
      words.length > 0
        ? segment.valuesIn([attribute], segment.dictionary.valuesWith(words)).filter(isAsLong)
        : Array.from({ length: column.valueCount }, (_, value) => column.firstValue + value);
    return candidates.filter((value) => fold(column.text(value - column.firstValue)) === folded);
  };
}
