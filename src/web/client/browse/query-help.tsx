import { Menu } from '../parts/menu.js';
import { useCatalog } from '../shell/catalog.js';

const WORDS = [
  ['sea boat', 'both words, anywhere'],
  ['"grand canal"', 'exactly these words, in a row'],
  ['rome or venice', 'either'],
  ['sea not boat', 'the first without the second'],
  ['ven*', 'words that start so'],
  ['venise~', 'words spelt nearly so'],
  ['Title:venice', 'in one attribute'],
  ['Year:1800..1850', 'a range of numbers or dates'],
  ['has(Notes)', 'any value there'],
];

const PICTURES = [
  ['like(#17)', 'pictures like that of record 17'],
  ['color(red 50%)', 'pictures that are half red'],
  ['sea and like(#17)', 'the most alike of those with the word'],
];

const LINKS = [
  ['Maker.Born<1800', 'by the linked record'],
  ['Subject(under:sea)', 'a term, or any below it'],
];

export function QueryHelp() {
  const { hasPictures, description } = useCatalog();
  return (
    <Menu label="How to search" icon="help">
      <dl class="query-help">
        {[...WORDS, ...(description.links[0] ? LINKS : []), ...(hasPictures ? PICTURES : [])].map(
          ([example, meaning]) => (
            <div key={example}>
              <dt>
                <code>{example}</code>
              </dt>
              <dd class="muted">{meaning}</dd>
            </div>
          ),
        )}
      </dl>
    </Menu>
  );
}
