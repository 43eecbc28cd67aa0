import { useState } from 'preact/hooks';
import { counted } from '../../../base/text.js';
import type { Copy } from '../../duplicates-api.js';
import { Dialog } from '../parts/dialog.js';
import { KeptBackMark, PrivateMark } from '../parts/private-mark.js';
import { useCatalog } from '../shell/catalog.js';
import { send } from '../shell/requests.js';

const FATES = {
  combine: 'Combine with the record of the kept copy',
  delete: 'Delete',
  keep: 'Leave without a picture',
};

export function sizeOf({ file }: Copy): string {
  return file ? `${file.width.toLocaleString('en')} × ${file.height.toLocaleString('en')} px` : 'File is missing';
}

/** One page cannot be taken out of its file. */
export function removableFor(kept: Copy, group: readonly Copy[]): Copy[] {
  const isKept = ({ record, picture }: Copy) => record.id === kept.record.id && picture === kept.picture;
  return group.filter((copy) => !isKept(copy) && !copy.page && !kept.differsFrom.includes(copy.name));
}

/** The largest copy is often a master that visitors do not see. */
function PrivacyOf({ copy: { record, picture } }: { copy: Copy }) {
  const [attribute] = useCatalog().schema.find(record.pictures[picture - 1]!.attribute);
  return (
    <>
      {attribute && <PrivateMark attribute={attribute} alone />}
      <KeptBackMark record={record} />
    </>
  );
}

interface Props {
  readonly kept: Copy;
  readonly others: readonly Copy[];
  readonly onDone: (done: { message: string; operation: number | undefined }) => void;
  readonly onClose: () => void;
}

/** Says what keeping one copy does to the others and to their records, and asks. */
export function KeepOneDialog({ kept, others, onDone, onClose }: Props) {
  const catalog = useCatalog();
  const [going, setGoing] = useState(others);
  const ids = [...new Set(going.map(({ record }) => record.id))];
  const emptied = ids.filter((id) => {
    const own = going.filter(({ record }) => record.id === id);
    return own.length === own[0]!.record.pictures.length;
  });
  const [fate, setFate] = useState('combine');
  // The best file is often in a bare record that an import made, and the catalog's work in an older one.
  const combined = [kept.record, ...emptied.map((id) => going.find(({ record }) => record.id === id)!.record)].sort(
    (a, b) => Object.keys(b.values).length - Object.keys(a.values).length,
  );
  const regions = going.flatMap(({ record, picture }) => record.pictures[picture - 1]!.regions);
  const toggle = (copy: Copy) => setGoing(others.filter((one) => going.includes(one) !== (one === copy)));
  const keep = async (form: FormData) => {
    if (going.length === 0) return;
    const seen = ({ record: { id, version }, picture }: Copy) => ({ id, version, picture });
    const into = form.has('into') ? Number(form.get('into')) : undefined;
    const body = { keep: seen(kept), remove: going.map(seen), records: fate, into };
    const { answer, operation } = await send<{ warnings: string[] }>('POST', catalog.api('/duplicates/keep'), body);
    const message = `Kept ${kept.name}, and removed ${counted(going.length, 'copy', 'copies')}.`;
    onDone({ message: [message, ...answer.warnings].join('\n'), operation });
  };
  return (
    <Dialog title="Keep this copy?" action="Keep it" onSubmit={keep} onClose={onClose}>
      <p>
        {kept.name} ({sizeOf(kept)}) of “{catalog.titleOf(kept.record)}” stays.
        <PrivacyOf copy={kept} />
      </p>
      <fieldset class="choices">
        <legend>Remove from the catalog</legend>
        {others.map((copy, at) => (
          <label key={at} class="inline">
            <input type="checkbox" checked={going.includes(copy)} onChange={() => toggle(copy)} />
            {copy.name} ({sizeOf(copy)}) in “{catalog.titleOf(copy.record)}”
            <PrivacyOf copy={copy} />
          </label>
        ))}
      </fieldset>
      {emptied.length > 0 && (
        <fieldset class="choices">
          <legend>
            {emptied.length === 1 ? `Record ${emptied[0]} has` : `Records ${emptied.join(', ')} have`} no other picture
          </legend>
          {Object.entries(FATES).map(([one, label]) => (
            <label key={one} class="inline">
              <input type="radio" name="records" checked={one === fate} onChange={() => setFate(one)} />
              {label}
            </label>
          ))}
          {fate === 'combine' && (
            <>
              <label class="choices">
                The record that stays
                <select name="into">
                  {combined.map((record) => (
                    <option key={record.id} value={record.id}>
                      {record.id}: {catalog.titleOf(record)}
                    </option>
                  ))}
                </select>
              </label>
              <p class="hint">It gets the kept copy and the others' values. One that has no place becomes a comment.</p>
            </>
          )}
        </fieldset>
      )}
      <p class="hint">
        {regions.length > 0 && `The ${counted(regions.length, 'region')} drawn on these will go too. `}
        The files stay on the disk, and importing their folder again passes them over.
        {catalog.history === 'off' && ' This catalog keeps no history, so this cannot be undone.'}
      </p>
    </Dialog>
  );
}
