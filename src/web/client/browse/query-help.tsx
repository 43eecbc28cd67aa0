import { Menu } from '../parts/menu.js';
import { isOrdered } from '../query/terms.js';
import { type Catalog, useCatalog } from '../shell/catalog.js';
import { canSearchBySentence, hasColonTerm } from '../tools/models.js';

type Example = readonly [query: string, meaning: string];

const WORDS: readonly Example[] = [
  ['sea boat', 'both words, anywhere'],
  ['"grand canal"', 'exactly these words, in a row'],
  ['rome or venice', 'either'],
  ['sea not boat', 'the first without the second'],
  ['ven*', 'words that start so'],
  ['venise~', 'words spelt nearly so'],
];

/** With this relation's own attributes, and only what can be asked of it. */
function examplesFor(catalog: Catalog): Example[] {
  const { caption, texts, linkedTexts, hasPictures, description } = catalog;
  const own = [...caption, ...texts].filter(({ excluded }) => !excluded);
  const [text, ordered] = [own.find(({ type }) => type === 'string'), own.find(isOrdered)];
  const optional = own.findLast(({ required }) => !required);
  const linked = linkedTexts.find(({ excluded, type }) => !excluded && type === 'string');
  const tree = description.links.find(({ isTree }) => isTree);
  const examples: (Example | false | undefined)[] = [
    ...WORDS,
    text && [`${text.path}:venice`, 'in one attribute'],
    ordered && [`${ordered.path}:1800..1850`, 'a range of numbers or dates'],
    optional && [`has(${optional.path})`, 'any value there'],
    linked && [`${linked.path}:sea`, 'by the linked record'],
    tree && [`${tree.attribute}(under:sea)`, 'a term, or any below it'],
    hasPictures && ['like(#17)', 'pictures like that of record 17'],
    hasPictures && ['color(red 50%)', 'pictures that are half red'],
    canSearchBySentence(catalog) && ['shows:"a harbour"', 'pictures of that, catalogued so or not'],
    hasColonTerm(catalog, 'contains') && ['contains:#17', 'pictures that hold that of record 17'],
    hasPictures && ['sea and like(#17)', 'the most alike of those with the word'],
  ];
  return examples.filter((example) => example !== false && example !== undefined);
}

export function QueryHelp() {
  return (
    <Menu label="How to search" icon="help">
      <dl class="query-help">
        {examplesFor(useCatalog()).map(([example, meaning]) => (
          <div key={example}>
            <dt>
              <code>{example}</code>
            </dt>
            <dd class="muted">{meaning}</dd>
          </div>
        ))}
      </dl>
    </Menu>
  );
}
