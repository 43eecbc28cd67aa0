import { useState } from 'preact/hooks';
import type { ApiChange, ApiOperation, DeletedRecords } from '../../api.js';
import { Dialog } from '../parts/dialog.js';
import { Icon } from '../parts/icon.js';
import { Waiting } from '../parts/notices.js';
import { useCatalog } from '../shell/catalog.js';
import { takeBack } from './undo-offer.js';
import { describeEffect, describeOperation, labelAt, TIME, titleAmong } from './wording.js';

/** When, by whom and by what. */
export function Origin({
  of: { operation, time, user, command, outside },
}: {
  of: DeletedRecords['records'][number]['deletedBy'];
}) {
  const face = command === 'web' ? 'in the web app' : <code>{command}</code>;
  return (
    <p class="hint origin">
      <a href={useCatalog().page('/history', { operation })}>Operation {operation}</a> · {outside && 'noticed '}
      <time dateTime={time}>{TIME.format(new Date(time))}</time> · {user && [<bdi key="user">{user}</bdi>, ' · ']}
      {outside ? 'edited outside qdb' : face}
    </p>
  );
}

function Texts({ gone, came }: { gone: readonly string[]; came: readonly string[] }) {
  return (
    <>
      {gone.map((text, at) => (
        <del key={`-${at}`} dir="auto">
          <span class="unseen">Before: </span>
          {text}
        </del>
      ))}
      {came.map((text, at) => (
        <ins key={`+${at}`} dir="auto">
          <span class="unseen">After: </span>
          {text}
        </ins>
      ))}
    </>
  );
}

/** Values are shown as they were stored, since the Schema of their day may have been another. A link has its title. */
function ChangedValues({ change: { attributes, lines, links } }: { change: ApiChange }) {
  const catalog = useCatalog();
  const titled = (path: string, texts: readonly string[]) =>
    texts.map((text) => titleAmong(links, catalog.schema.find(path)[0]?.path ?? path, text));
  const linesAfter = (sign: string) => lines.filter((line) => line[0] === sign).map((line) => line.slice(1));
  return (
    <dl class="values changed-values">
      {attributes.map(({ attribute, before, after }) => (
        <div key={attribute}>
          <dt>{labelAt(catalog, attribute)}</dt>
          <dd>
            <Texts gone={titled(attribute, before)} came={titled(attribute, after)} />
          </dd>
        </div>
      ))}
      {lines.length > 0 && (
        <div>
          <dt>Lines</dt>
          <dd>
            <Texts gone={linesAfter('-')} came={linesAfter('+')} />
          </dd>
        </div>
      )}
    </dl>
  );
}

/** A record that came or went has all its values to show, so they are folded away. */
export function NamedChange({ change, isPreview }: { change: ApiChange; isPreview?: boolean }) {
  const catalog = useCatalog();
  const { id, kind, values, links } = change;
  return (
    <div class="change">
      <p>
        {id === undefined ? (
          'The Schema'
        ) : (
          <>
            <a href={catalog.page(kind === 'deleted' && !isPreview ? `/${id}/history` : `/${id}`)} dir="auto">
              {catalog.titleOf({ id, values, links })}
            </a>{' '}
            <span class="hint">
              record {id}, {isPreview && 'to be '}
              {kind}
            </span>
          </>
        )}
      </p>
      {kind === 'changed' ? (
        <ChangedValues change={change} />
      ) : (
        <details>
          <summary class="hint">Its values</summary>
          <ChangedValues change={change} />
        </details>
      )}
    </div>
  );
}

function TakeBack({ operation }: { operation: ApiOperation }) {
  const catalog = useCatalog();
  const [asking, setAsking] = useState(false);
  const [busy, setBusy] = useState(false);
  const { operation: number } = operation;
  const submit = () => {
    setBusy(true);
    return takeBack(catalog, number, () => location.pathname + location.search).finally(() => setBusy(false));
  };
  return (
    <>
      <button type="button" aria-label={`Take back operation ${number}`} onClick={() => setAsking(true)}>
        <Icon name="undo" /> Take back
      </button>
      {asking && (
        <Dialog
          title={`Take back operation ${number}?`}
          action="Take back"
          onSubmit={submit}
          onClose={() => setAsking(false)}
        >
          <p>It {describeEffect(operation)}. All of that is taken back, and later work is kept.</p>
          {busy && <Waiting />}
        </Dialog>
      )}
    </>
  );
}

interface Props {
  readonly operation: ApiOperation;
  /** In a list of all operations, in the history of one record, or on a page of its own. */
  readonly place: 'list' | 'record' | 'alone';
}

export function OperationEntry({ operation, place }: Props) {
  const catalog = useCatalog();
  const { changes, stands, undoneBy } = operation;
  const Change = place === 'record' ? ChangedValues : NamedChange;
  return (
    <li class="entry">
      <div class="entry-head">
        <div>
          <h2>{describeOperation(operation)}</h2>
          <Origin of={operation} />
        </div>
        {undoneBy !== undefined && <p class="hint">Taken back by operation {undoneBy}</p>}
        {stands && catalog.canWrite && <TakeBack operation={operation} />}
      </div>
      {changes.map((change, at) => (
        <Change key={at} change={change} />
      ))}
      {place === 'list' && changes.length === 0 && changeCount(operation) > 0 && (
        <p>
          <a href={catalog.page('/history', { operation: operation.operation })}>See what changed</a>
        </p>
      )}
    </li>
  );
}

/** Its records, and the Schema. */
export function changeCount({ added, changed, deleted, schemaChanged }: ApiOperation): number {
  return added + changed + deleted + Number(schemaChanged);
}
