import { useLayoutEffect, useRef } from 'preact/hooks';
import { quoteForQuery } from '../../../../grammar/quotes.js';
import type { Attribute, Schema } from '../../../schema/schema.js';
import type { Search } from '../browse/search.js';
import { submitting } from '../parts/submitting.js';
import { asPictureTerm, attributeOf, joined, type Term, termsOf, wholeValueOf, wordTerms } from '../query/terms.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';

/** No attribute can have this name. */
const ANYWHERE = '*';
const EXAMPLES: Partial<Record<Attribute['type'], string>> = {
  integer: 'from..to',
  real: 'from..to',
  date: 'from..to',
};

const choiceText = (choice: string) => `=${quoteForQuery(choice)}`;

/** What follows the attribute's name in its term, as its box shows it. */
function boxTextOf(term: Term): string | undefined {
  const { node, text } = term;
  if (node?.kind !== 'scoped' || node.start !== node.attribute.start) return undefined;
  const whole = wholeValueOf(term);
  if (whole !== undefined) return choiceText(whole);
  return text
    .slice(node.attribute.end - node.start)
    .replace(/^\s*:?\s*/, '')
    .replace(/^\((.*)\)$/s, '$1');
}

function termText(path: string, text: string): string {
  if (/^[<>=]=?\s*("(\\.|[^"\\])*"|[^\s"()]+)$/.test(text)) return path + text;
  return /^("[^"\\]*"|[^\s"()]+)$/.test(text) ? `${path}:${text}` : `${path}:(${text})`;
}

/** Gives each attribute's box its term. What fits no box goes in the one for all attributes. */
function boxesOf(terms: readonly Term[], attributes: readonly Attribute[], schema: Schema): Map<string, string> {
  const boxes = new Map<string, string>();
  const rest = terms.filter((term) => {
    const [attribute, text] = [attributeOf(term, schema), boxTextOf(term)];
    if (!attribute || !text || !attributes.includes(attribute) || boxes.has(attribute.path)) return true;
    if (attribute.choices && !attribute.choices.map(choiceText).includes(text)) return true;
    boxes.set(attribute.path, text);
    return false;
  });
  return boxes.set(ANYWHERE, joined(rest));
}

export function FormTool({ search }: { search: Search }) {
  const { schema, texts } = useCatalog();
  const attributes = texts.filter(({ excluded }) => !excluded);
  const form = useRef<HTMLFormElement>(null);
  const boxes = () => [...form.current!.querySelectorAll<HTMLInputElement>('[data-path]')];

  useLayoutEffect(() => {
    const filled = boxesOf(wordTerms(search.terms), attributes, schema);
    for (const box of boxes()) box.value = filled.get(box.dataset.path!) ?? '';
  }, [search.query]);

  const onSubmit = submitting(() => {
    const terms = boxes().flatMap(({ dataset: { path }, value }): (Term | string)[] => {
      const text = value.trim();
      return text === '' ? [] : path === ANYWHERE ? termsOf(text, schema) : [termText(path!, text)];
    });
    search.go({ q: joined([...terms, ...search.terms.filter(asPictureTerm)]) });
  });

  return (
    <form ref={form} class="search-form" onSubmit={onSubmit}>
      <div class="boxes">
        <label class="stacked">
          Anywhere
          <input type="text" data-path={ANYWHERE} autocomplete="off" />
        </label>
        {attributes.map((attribute) => {
          const { path, choices, type } = attribute;
          return (
            <div key={path} class="stacked">
              <label for={`search-${path}`}>{fullLabelOf(attribute)}</label>
              {choices ? (
                <select id={`search-${path}`} data-path={path}>
                  <option value="">Any</option>
                  {choices.map((choice) => (
                    <option key={choice} value={choiceText(choice)}>
                      {choice}
                    </option>
                  ))}
                </select>
              ) : (
                <input
                  id={`search-${path}`}
                  type="text"
                  data-path={path}
                  placeholder={EXAMPLES[type]}
                  autocomplete="off"
                />
              )}
            </div>
          );
        })}
      </div>
      <button type="submit" class="primary">
        Find records that fit all
      </button>
    </form>
  );
}
