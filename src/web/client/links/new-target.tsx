import { useMemo, useState } from 'preact/hooks';
import { valuesAt } from '../../../records/values.js';
import type { Description, Failure, LinkDescription, Target } from '../../api.js';
import { Editor, freshState } from '../edit/editor.js';
import { Fields } from '../edit/fields.js';
import { FormContext } from '../edit/form-context.js';
import { useDraftForm } from '../edit/use-draft-form.js';
import { Dialog } from '../parts/dialog.js';
import { FailureNotice, toast } from '../parts/notices.js';
import { apiOf, Catalog, CatalogContext } from '../shell/catalog.js';
import { failureOf, RequestFailure, useAnswer } from '../shell/requests.js';

interface Props {
  readonly link: LinkDescription;
  /** What was typed in search of it. */
  readonly title: string;
  readonly onAdded: (target: Target) => void;
  readonly onClose: () => void;
}

function editorFor(catalog: Catalog, title: string): Editor {
  const editor = new Editor(catalog, freshState(catalog));
  const [first] = catalog.attributes(catalog.description.layout.titles[0] ?? []);
  const instance = first?.type === 'string' ? editor.draft.get(first)?.[0] : undefined;
  if (instance && title) instance.text = title;
  return editor;
}

function TargetForm({ catalog, link, title, onAdded, onClose }: Props & { catalog: Catalog }) {
  const [editor] = useState(() => editorFor(catalog, title));
  const [failure, setFailure] = useState<Failure>();
  const form = useDraftForm(editor, failure);
  const key = catalog.attributes([link.key])[0]!;
  const add = async () => {
    try {
      // The Schema may allow a record without a key, but nothing could link to it.
      if (!valuesAt(editor.values, key).some((text) => text.trim())) {
        const problems = [{ attribute: key.path, message: `${key.path} is required` }];
        throw new RequestFailure({ code: 'data', message: `A link needs the record’s ${key.path}.`, problems });
      }
      const { record } = await editor.save();
      if (!record) throw new RequestFailure({ code: 'conflict', message: 'Someone has deleted it again.' });
      const name = catalog.titleOf(record);
      onAdded({ id: record.id, key: valuesAt(record.values, key)[0]!, title: name });
      toast(`“${name}” is added to ${catalog.name}.`);
    } catch (error) {
      setFailure(failureOf(error));
      throw error;
    }
  };
  return (
    <CatalogContext.Provider value={catalog}>
      <Dialog title={`Add a record to ${catalog.name}`} action="Add and link" onSubmit={add} onClose={onClose}>
        <p class="hint">It is saved at once, and the link holds its {key.path}.</p>
        <div class="target-fields">
          <FormContext.Provider value={form}>
            <Fields draft={editor.draft} />
          </FormContext.Provider>
        </div>
      </Dialog>
    </CatalogContext.Provider>
  );
}

/** The form of the relation that a link leads to, over the form that is being filled in. */
export function NewTarget(props: Props) {
  const { answer, failure, loading } = useAnswer<Description>(apiOf(props.link.relation));
  const catalog = useMemo(() => answer && new Catalog(answer, true, 'forbidden'), [answer]);
  return catalog && !loading ? <TargetForm {...props} catalog={catalog} /> : <FailureNotice failure={failure} />;
}
