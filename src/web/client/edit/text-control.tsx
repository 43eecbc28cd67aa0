import { useEffect, useState } from 'preact/hooks';
import type { FacetValue } from '../../../index.js';
import type { Attribute } from '../../../schema/schema.js';
import { ListOption } from '../parts/list-option.js';
import { useCatalog } from '../shell/catalog.js';
import { request } from '../shell/requests.js';
import type { DraftInstance } from './draft.js';
import { boxAttributes, controlId, useForm } from './form-context.js';

/** The pause in typing after which the server is asked. */
const PAUSE_MS = 150;
const MOST_SUGGESTED = 6;
/** In a larger relation the index first picks the records in which a word starts as the text does. */
const MOST_READ_WHOLE = 5000;
/** Less says too little, and more is a sentence that no other record will have. */
const SUGGESTS_FOR = /^.{2,80}$/;

const EXAMPLES: Partial<Record<Attribute['type'], string>> = {
  date: 'Such as 1839-05-07, c. 1890 or today',
  image: 'A path inside the catalog’s folder',
  file: 'A path inside the catalog’s folder',
};

export interface ControlProps {
  readonly instance: DraftInstance;
  readonly label: string;
}

/** The attribute's commonest values that hold the text. They are a help, so a failure to get them is not told. */
function useSuggestions({ path, unique, excluded }: Attribute, text: string | undefined): readonly FacetValue[] {
  const catalog = useCatalog();
  const [found, setFound] = useState<{ text: string; values: readonly FacetValue[] }>();
  useEffect(() => {
    if (text === undefined || unique || excluded || !SUGGESTS_FOR.test(text)) return;
    const [word] = catalog.description.records > MOST_READ_WHOLE ? (/^[\p{L}\p{N}]{2,}/u.exec(text) ?? []) : [];
    const url = catalog.api('/facet', {
      attribute: path,
      q: word && `${path}:${word}*`,
      find: text,
      limit: MOST_SUGGESTED,
    });
    const asking = new AbortController();
    const ask = () =>
      request<{ values: FacetValue[] }>('GET', url, undefined, asking.signal).then(
        ({ values }) => setFound({ text, values: values.filter(({ value }) => value !== text) }),
        () => {},
      );
    const timer = setTimeout(ask, PAUSE_MS);
    return () => {
      clearTimeout(timer);
      asking.abort();
    };
  }, [text]);
  return found && found.text === text ? found.values : [];
}

/** A box of several lines, under which the values of other records are offered. None is taken unless it is chosen. */
function StringControl({ instance, label }: ControlProps) {
  const form = useForm();
  const [isTyping, setTyping] = useState(false);
  const [active, setActive] = useState(-1);
  const values = useSuggestions(instance.attribute, isTyping ? instance.text.trim() : undefined);
  const set = (text: string, goesOn: boolean) => {
    instance.text = text;
    setTyping(goesOn);
    setActive(-1);
    form.changed();
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const [{ key }, { length }] = [event, values];
    if (length === 0 || event.isComposing || event.ctrlKey || event.metaKey) return;
    if (key === 'ArrowDown') setActive((active + 1) % length);
    else if (key === 'ArrowUp') setActive((active <= 0 ? length : active) - 1);
    else if (key === 'Escape') setTyping(false);
    else if ((key === 'Enter' || key === 'Tab') && values[active]) set(values[active].value, false);
    else return;
    if (key !== 'Tab') event.preventDefault();
  };
  const id = `${controlId(instance)}-values`;
  return (
    <div class="text-control">
      <textarea
        {...boxAttributes(form, instance, label)}
        dir="auto"
        rows={Math.min(12, instance.text.split('\n').length)}
        value={instance.text}
        aria-autocomplete="list"
        aria-controls={values.length > 0 ? id : undefined}
        aria-activedescendant={values[active] && `${id}-${active}`}
        onInput={({ currentTarget }) => set(currentTarget.value, true)}
        onKeyDown={onKeyDown}
        onBlur={() => setTyping(false)}
      />
      {values.length > 0 && (
        <div id={id} class="popup" role="listbox" aria-label="Values in other records">
          {values.map(({ value, count }, at) => (
            <ListOption key={value} id={`${id}-${at}`} isActive={at === active} onTake={() => set(value, false)}>
              <bdi>{value}</bdi> <span class="muted">{count.toLocaleString('en')}</span>
            </ListOption>
          ))}
        </div>
      )}
    </div>
  );
}

export function TextControl(props: ControlProps) {
  const form = useForm();
  const { instance, label } = props;
  const { type, choices } = instance.attribute;
  const shared = {
    ...boxAttributes(form, instance, label),
    value: instance.text,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => {
      instance.text = currentTarget.value;
      form.changed();
    },
  };
  if (choices) {
    // A stored value that is none of the choices stays until another is chosen.
    return (
      <select {...shared}>
        {[...new Set(['', ...choices, instance.text])].map((choice) => (
          <option key={choice} value={choice}>
            {choice}
          </option>
        ))}
      </select>
    );
  }
  // A one-line box would drop a value's line ends.
  if (type === 'string' || instance.text.includes('\n')) return <StringControl {...props} />;
  return <input {...shared} type="text" class={type} placeholder={EXAMPLES[type]} autocomplete="off" />;
}
