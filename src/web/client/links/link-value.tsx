import type { ComponentChildren } from 'preact';
import type { ApiLink, Target } from '../../api.js';
import { pageOf } from '../shell/catalog.js';

export function RecordLink({ relation, to }: { relation: string; to: Target }) {
  return (
    <a href={`${pageOf(relation)}/${to.id}`} dir="auto">
      {to.title}
    </a>
  );
}

function BrokenLink({ link: { key, relation } }: { link: ApiLink }) {
  return (
    <span title={`No record of ${relation} has this key.`}>
      {key} <span class="broken">(broken link)</span>
    </span>
  );
}

/** `children` is the target's title, as it should be shown here. */
export function LinkValue({ link, children }: { link: ApiLink; children: ComponentChildren }) {
  if (link.id === undefined) return <BrokenLink link={link} />;
  return (
    <a class="target" href={`${pageOf(link.relation)}/${link.id}`}>
      {children}
    </a>
  );
}
