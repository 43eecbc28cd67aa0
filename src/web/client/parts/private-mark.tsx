import type { Attribute } from '../../../schema/schema.js';
import type { ApiRecord } from '../../api.js';
import { Icon } from './icon.js';

/* Only the owner's view has anything that these would mark. */

function Mark({ text }: { text: string }) {
  return (
    <span class="private-mark" title="Visitors do not see this">
      <Icon name="lock" /> {text}
    </span>
  );
}

/** A private group has the mark, and what is in it does not. */
export function PrivateMark({ attribute, alone }: { attribute: Attribute; alone?: boolean }) {
  return attribute.private && (alone || !attribute.parent?.private) ? <Mark text="private" /> : null;
}

export function KeptBackMark({ record }: { record: ApiRecord }) {
  return record.keptBack ? <Mark text="not public" /> : null;
}
