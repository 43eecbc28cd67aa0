import { useId, useState } from 'preact/hooks';
import { counted } from '../../../base/text.js';
import { type Attribute, mayRepeat } from '../../../schema/schema.js';
import type { BatchChange } from '../../batch-api.js';
import { Dialog } from '../parts/dialog.js';
import { Waiting } from '../parts/notices.js';
import { fullLabelOf, labelOf, useCatalog } from '../shell/catalog.js';
import type { UrlParameters } from '../shell/requests.js';
import { PreviewDialog, type Proposal, propose } from './preview-dialog.js';

const ACTIONS = { set: 'Set a value', add: 'Add a value', remove: 'Remove a value', replace: 'Replace text' };

interface Entry {
  readonly action: keyof typeof ACTIONS;
  readonly path: string;
  readonly value: string;
  readonly find: string;
  readonly regex: boolean;
  readonly ignoreCase: boolean;
}

/** The name in an assignment that reaches every instance of the groups around an attribute. */
function inEach({ name, parent }: Attribute): string {
  return parent ? `${inEach(parent)}${parent.repeats ? '[*]' : ''}.${name}` : name;
}

function changeOf({ action, value, find, regex, ignoreCase }: Entry, attribute: Attribute): BatchChange {
  const { path, repeats } = attribute;
  if (action === 'replace') return { replace: { in: path, find, with: value, regex, ignoreCase } };
  if (action === 'remove') return { assign: [value.trim() ? `${path}-=${value}` : `${path}=`] };
  if (action === 'add') return { assign: [`${repeats ? inEach(attribute) : path}+=${value}`] };
  return { assign: [`${inEach(attribute)}=${value}`] };
}

function hintFor({ action, regex }: Entry, { parent, repeats }: Attribute): string {
  if (action === 'replace') return `Leave it empty to take the text out.${regex ? ' $1 is the first group.' : ''}`;
  if (action === 'remove') return 'Leave it empty to remove every value.';
  const group = mayRepeat(parent) && labelOf(parent!).toLowerCase();
  if (action === 'set') return `It takes the place of what is there${group ? `, in each ${group}` : ''}.`;
  return !group
    ? 'A record that has it stays as it is.'
    : repeats
      ? `In each ${group}.`
      : `It begins another ${group}.`;
}

interface Props {
  /** The records, by their numbers or by a query. */
  readonly ids?: readonly number[];
  readonly among?: UrlParameters;
  readonly count: number;
  readonly onClose: () => void;
}

/** Asks what to do to the records, and shows what would come of it. Cancelling the preview returns to what was typed. */
export function ChangeDialog({ ids, among, count, onClose }: Props) {
  const catalog = useCatalog();
  const hint = useId();
  const [entry, setEntry] = useState<Entry>({
    action: 'set',
    path: '',
    value: '',
    find: '',
    regex: false,
    ignoreCase: false,
  });
  const [proposal, setProposal] = useState<Proposal>();
  const [busy, setBusy] = useState(false);
  if (proposal) return <PreviewDialog proposal={proposal} onClose={() => setProposal(undefined)} />;

  const { action } = entry;
  const leaves = catalog.schema.all.filter(({ type }) => type !== 'group');
  const offered = action === 'add' ? leaves.filter(mayRepeat) : leaves;
  const attribute = offered.find(({ path }) => path === entry.path) ?? offered[0]!;
  const choices = action === 'replace' ? undefined : attribute.choices;
  const text = (name: 'action' | 'path' | 'value' | 'find') => ({
    value: name === 'path' ? attribute.path : entry[name],
    onInput: (event: Event) => setEntry({ ...entry, [name]: (event.target as HTMLInputElement).value }),
  });
  const tick = (name: 'regex' | 'ignoreCase') => ({
    checked: entry[name],
    onChange: () => setEntry({ ...entry, [name]: !entry[name] }),
  });
  const preview = async () => {
    setBusy(true);
    setProposal(await propose(catalog, { ids, ...changeOf(entry, attribute) }, among).finally(() => setBusy(false)));
  };
  return (
    <Dialog title={`Change ${counted(count, 'record')}`} action="Preview" onSubmit={preview} onClose={onClose} stays>
      <label class="stacked">
        What to do
        <select {...text('action')}>
          {Object.entries(ACTIONS)
            .filter(([name]) => name !== 'add' || leaves.some(mayRepeat))
            .map(([name, label]) => (
              <option key={name} value={name}>
                {label}
              </option>
            ))}
        </select>
      </label>
      <label class="stacked">
        In
        <select {...text('path')}>
          {offered.map((one) => (
            <option key={one.path} value={one.path}>
              {fullLabelOf(one)}
            </option>
          ))}
        </select>
      </label>
      {action === 'replace' && (
        <label class="stacked">
          Find
          <input type="text" required dir="auto" {...text('find')} />
        </label>
      )}
      <div>
        <label class="stacked">
          {action === 'replace'
            ? 'Replace with'
            : attribute.link && action !== 'remove'
              ? `Key (${attribute.link.key})`
              : 'Value'}
          <input
            type="text"
            dir="auto"
            required={action === 'set' || action === 'add'}
            pattern={action === 'set' ? '.*\\S.*' : '.*'}
            list={choices && `${hint}-choices`}
            aria-describedby={hint}
            {...text('value')}
          />
        </label>
        <datalist id={`${hint}-choices`}>
          {choices?.map((choice) => (
            <option key={choice} value={choice} />
          ))}
        </datalist>
        <p class="hint" id={hint}>
          {hintFor(entry, attribute)}
        </p>
      </div>
      {action === 'replace' && (
        <div class="actions ticks">
          <label class="inline">
            <input type="checkbox" {...tick('ignoreCase')} /> Ignore case
          </label>
          <label class="inline">
            <input type="checkbox" {...tick('regex')} /> Regular expression
          </label>
        </div>
      )}
      {busy && <Waiting />}
    </Dialog>
  );
}
