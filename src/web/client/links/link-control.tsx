import { useEffect, useState } from 'preact/hooks';
import type { Attribute } from '../../../schema/schema.js';
import { fold } from '../../../schema/words.js';
import type { Target, Targets } from '../../api.js';
import type { DraftInstance } from '../edit/draft.js';
import { controlId, useForm } from '../edit/form-context.js';
import { Icon } from '../parts/icon.js';
import { ListOption } from '../parts/list-option.js';
import { FailureNotice } from '../parts/notices.js';
import { useCatalog } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';

/** The pause in typing after which the server is asked. */
const PAUSE_MS = 120;
const MOST_OFFERED = 10;

/** The one target that a text is the whole key of, or else the whole title. */
function namedBy(text: string, targets: readonly Target[]): Target | undefined {
  const having = (part: 'key' | 'title') => targets.filter((one) => fold(one[part]) === fold(text.trim()));
  const [only, other] = having('key').length > 0 ? having('key') : having('title');
  return other ? undefined : only;
}

/** What the server offers for the text. Nothing while that is still to come, so that no stale offer is taken. */
function useTargets(attribute: string, text: string | undefined) {
  const catalog = useCatalog();
  const [asked, setAsked] = useState<{ text: string }>();
  useEffect(() => {
    const timer = setTimeout(() => setAsked(text === undefined ? undefined : { text }), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  const { answer, failure, loading } = useAnswer<Targets>(
    asked && catalog.api('/targets', { attribute, q: asked.text, limit: MOST_OFFERED }),
    asked,
  );
  const isCurrent = text !== undefined && asked?.text === text && !loading;
  return isCurrent ? { found: answer, failure } : {};
}

interface Props {
  readonly attribute: Attribute;
  readonly instance: DraftInstance;
  readonly label: string;
}

/** A combobox that shows the target's title and stores its key. What is typed and not chosen is taken as a key. */
export function LinkControl({ attribute, instance, label }: Props) {
  const [catalog, form] = [useCatalog(), useForm()];
  const { relation, key: keyName } = catalog.linkOf(attribute)!;
  const [isOpen, setOpen] = useState(false);
  const [active, setActive] = useState(-1);
  const target = instance.isTyped ? undefined : form.linkOf(attribute, instance.text);
  const typed = instance.isTyped ? instance.text.trim() : '';
  const { found, failure } = useTargets(attribute.path, isOpen || typed ? typed : undefined);
  const targets = found?.targets ?? [];

  const show = (open: boolean) => {
    setOpen(open);
    setActive(-1);
  };
  const choose = (chosen: Target) => {
    form.link(attribute, instance, chosen);
    show(false);
  };
  // Whoever types a whole title and moves on means that record.
  const meant = !isOpen && typed ? namedBy(typed, targets) : undefined;
  const [hasFocus, setFocus] = useState(false);
  useEffect(() => {
    if (meant && !hasFocus) choose(meant);
  }, [meant, hasFocus]);

  const options = targets.map((one) => ({
    take: () => choose(one),
    content: (
      <span>
        <bdi>{one.title}</bdi> <span class="muted">{[one.note, one.key].filter(Boolean).join(' · ')}</span>
      </span>
    ),
  }));
  if (found && form.create) {
    options.push({
      take: () => {
        show(false);
        form.create!(attribute, instance, typed);
      },
      content: (
        <>
          <Icon name="plus" /> {typed ? `Add “${typed}” to ${relation}…` : `Add a record to ${relation}…`}
        </>
      ),
    });
  }
  const isExpanded = isOpen && options.length > 0;

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.isComposing || event.ctrlKey || event.metaKey) return;
    const { key } = event;
    const { length } = options;
    if (key === 'ArrowDown' && !isOpen) show(true);
    else if (key === 'ArrowDown') setActive(length > 0 ? (active + 1) % length : -1);
    else if (key === 'ArrowUp' && isExpanded) setActive((active <= 0 ? length : active) - 1);
    else if (key === 'Escape' && isOpen) show(false);
    else if (key === 'Enter' && isOpen) {
      // While the list is open, Enter chooses, and never saves the form.
      const sole = typed ? (namedBy(typed, targets) ?? (found?.total === 1 ? targets[0] : undefined)) : undefined;
      if (options[active]) options[active].take();
      else if (sole) choose(sole);
    } else {
      if (key === 'Tab' && targets[active]) choose(targets[active]);
      return;
    }
    event.preventDefault();
  };

  const id = controlId(instance);
  const hasError = form.errors.has(instance.key);
  const status = () => {
    if (target?.id !== undefined) return `${keyName} ${target.key} in ${relation}`;
    if (target) return `This link is broken: no record of ${relation} has this key.`;
    if (!found || (!isOpen && meant)) return '';
    if (found.total === 0) return `Nothing in ${relation} matches.`;
    if (!isOpen) return `No record of ${relation} is chosen yet.`;
    return found.total > targets.length ? `${found.total.toLocaleString('en')} match. Type more to see others.` : '';
  };
  return (
    <div class="link-control">
      <input
        id={id}
        type="text"
        role="combobox"
        dir="auto"
        value={target?.title ?? instance.text}
        placeholder={`Type to find in ${relation}`}
        aria-label={label}
        aria-autocomplete="list"
        aria-controls={`${id}-targets`}
        aria-expanded={isExpanded}
        aria-activedescendant={isExpanded && options[active] ? `${id}-target-${active}` : undefined}
        aria-required={attribute.required}
        aria-invalid={hasError}
        aria-describedby={`${id}-${hasError ? 'error' : 'status'}`}
        autocomplete="off"
        spellcheck={false}
        onInput={({ currentTarget }) => {
          Object.assign(instance, { text: currentTarget.value, isTyped: true });
          form.changed();
          show(true);
        }}
        onKeyDown={onKeyDown}
        onClick={() => show(true)}
        onFocus={() => setFocus(true)}
        onBlur={() => {
          setFocus(false);
          show(false);
        }}
      />
      <p
        id={`${id}-status`}
        class={target && target.id === undefined ? 'hint broken' : 'hint'}
        aria-live="polite"
        hidden={hasError}
      >
        {status()}
      </p>
      <div id={`${id}-targets`} class="popup" role="listbox" aria-label={`Records of ${relation}`} hidden={!isExpanded}>
        {isExpanded &&
          options.map(({ take, content }, at) => (
            <ListOption key={at} id={`${id}-target-${at}`} isActive={at === active} onTake={take}>
              {content}
            </ListOption>
          ))}
      </div>
      <FailureNotice failure={failure} />
    </div>
  );
}
