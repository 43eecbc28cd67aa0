import type { ComponentChildren } from 'preact';
import type { ApiRecord } from '../../api.js';
import { Icon } from '../parts/icon.js';
import { useCatalog } from '../shell/catalog.js';
import { fileUrl } from '../shell/requests.js';

export function sizeText(bytes: number): string {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)}\u00a0kB`;
  return `${(bytes / 1e6).toLocaleString('en', { maximumFractionDigits: 1 })}\u00a0MB`;
}

/** `children` is the path, as it should be shown here. */
export function FileValue({
  record,
  path,
  children,
}: {
  record: ApiRecord;
  path: string;
  children: ComponentChildren;
}) {
  const catalog = useCatalog();
  const size = record.files?.find((file) => file.path === path)?.size;
  if (size === undefined) {
    return (
      <>
        {children} {!catalog.isPublished && <span class="broken">(missing file)</span>}
      </>
    );
  }
  return (
    <>
      <a class="file" href={fileUrl(catalog.api(`/records/${record.id}/file`, { path }))} download>
        <Icon name="download" />
        {children}
      </a>{' '}
      <span class="count">{sizeText(size)}</span>
    </>
  );
}
