import type { Attribute } from '../../../schema/schema.js';
import type { Search } from '../browse/search.js';
import { useTermBox } from '../browse/term-box.js';
import { IconButton } from '../parts/icon.js';
import { submitting } from '../parts/submitting.js';
import { ANYWHERE_BOX, type TermBox } from '../query/boxes.js';
import { formBox } from '../query/form.js';
import { boxProblem } from '../query/ranges.js';
import { isOrdered } from '../query/terms.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import type { ToolProps } from './tool-props.js';

const EXAMPLES: Partial<Record<Attribute['type'], string>> = {
  integer: 'a number, or 10 to 20',
  real: 'a number, or 10 to 20',
  date: 'a date, or 1840 to 1849',
};

const bringIntoView = (element: Element | null) => element?.scrollIntoView({ block: 'nearest' });

interface FieldProps {
  readonly search: Search;
  readonly attribute: Attribute;
  readonly box: TermBox;
}

function ChoiceField({ search, attribute, box }: FieldProps) {
  const { text } = box.read(search.query);
  return (
    <select
      id={`search-${attribute.path}`}
      value={text}
      onChange={(event) => search.type(box.write(search.query, event.currentTarget.value).text)}
    >
      <option value="">Any</option>
      {attribute.choices!.map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </select>
  );
}

function TextField({ search, attribute, box }: FieldProps) {
  const { schema } = useCatalog();
  const props = useTermBox(search, box);
  const id = `search-${attribute.path}`;
  // Half a date is no mistake yet, so only what has been searched for is judged.
  const isAsked = box.read(search.asked).text === box.read(search.query).text;
  const problem = isAsked && isOrdered(attribute) ? boxProblem(schema, attribute, props.value.trim()) : undefined;
  return (
    <>
      <input
        id={id}
        type="text"
        placeholder={isOrdered(attribute) ? EXAMPLES[attribute.type] : undefined}
        autocomplete="off"
        aria-invalid={problem !== undefined}
        aria-describedby={problem && `${id}-problem`}
        {...props}
      />
      {problem && (
        <p id={`${id}-problem`} ref={bringIntoView} class="problem" role="alert">
          {problem}
        </p>
      )}
    </>
  );
}

export function FormTool({ search, showResults }: ToolProps) {
  const { schema, texts } = useCatalog();
  const { query } = search;
  const fields = texts
    .filter(({ excluded }) => !excluded)
    .map((attribute) => ({ attribute, box: formBox(schema, attribute) }));
  const owned = [ANYWHERE_BOX, ...fields.map(({ box }) => box)].flatMap((box) => box.read(query).owned);
  const others = query.terms.filter((term) => !owned.includes(term));
  const ask = () => {
    search.go(search.asking(query));
    const isOdd = ({ attribute, box }: (typeof fields)[number]) =>
      isOrdered(attribute) && boxProblem(schema, attribute, box.read(query).text);
    const odd = fields.find(isOdd);
    if (odd) document.getElementById(`search-${odd.attribute.path}`)?.focus();
    else showResults();
  };
  return (
    <form class="search-form" onSubmit={submitting(ask)}>
      <div class="boxes">
        <label class="stacked">
          Anywhere
          <input type="text" autocomplete="off" {...useTermBox(search, ANYWHERE_BOX)} />
        </label>
        {fields.map(({ attribute, box }) => {
          const Field = attribute.choices ? ChoiceField : TextField;
          return (
            <div key={attribute.path} class="stacked">
              <label for={`search-${attribute.path}`}>{fullLabelOf(attribute)}</label>
              <Field {...{ search, attribute, box }} />
            </div>
          );
        })}
      </div>
      {others.length > 0 && (
        <div>
          <h3 class="eyebrow">Also asked for</h3>
          <ul>
            {others.map((term, at) => (
              <li key={at} class="other-term">
                <code>{term.text}</code>
                <IconButton
                  icon="close"
                  label={`Leave out ${term.text}`}
                  onClick={() => search.go(search.asking(query.replace([term], '')))}
                />
              </li>
            ))}
          </ul>
        </div>
      )}
      <button type="submit" class="primary">
        Find records that fit all
      </button>
    </form>
  );
}
