import { instancesOf, type TextValues } from '../../../records/values.js';
import type { Attribute } from '../../../schema/schema.js';
import type { ApiRecord } from '../../api.js';
import { linkAmong } from '../../link-among.js';
import { FileValue } from '../links/file-value.js';
import { LinkValue } from '../links/link-value.js';
import { PrivateMark } from '../parts/private-mark.js';
import { wholeValueText } from '../query/terms.js';
import { labelOf, useCatalog } from '../shell/catalog.js';

/** Values this short stand side by side. */
const SHORT = 40;

function Value({ attribute, text, record }: Pick<Props, 'record'> & { attribute: Attribute; text: string }) {
  const catalog = useCatalog();
  const shown = catalog.shown(attribute, text, record?.links);
  if (!record) return shown;
  const link = linkAmong(record.links, attribute, text);
  if (link) return <LinkValue link={link}>{shown}</LinkValue>;
  if (attribute.type === 'file')
    return (
      <FileValue record={record} path={text}>
        {shown}
      </FileValue>
    );
  if (/^https?:\/\/[^\s|]+$/i.test(text)) {
    return (
      <a href={text} target="_blank" rel="noreferrer">
        {text}
      </a>
    );
  }
  const isShared = catalog.description.layout.facets.includes(attribute.path);
  return isShared ? <a href={catalog.page('', { q: wholeValueText(attribute, text) })}>{shown}</a> : shown;
}

interface Props {
  readonly values: TextValues;
  /** With the record that they are of, links, files, web addresses and values that other records share lead on. */
  readonly record?: ApiRecord | undefined;
}

/** The instances of one attribute in a record or a group. */
function Instances({ attribute, values, record }: Props & { attribute: Attribute }) {
  const instances = instancesOf(values, attribute);
  const isRow = instances.every((instance) => typeof instance === 'string' && instance.length <= SHORT);
  return (
    <ul class={isRow ? 'instances row' : 'instances'}>
      {instances.map((instance, at) => (
        <li key={at} dir="auto">
          {typeof instance === 'string' ? (
            <Value attribute={attribute} text={instance} record={record} />
          ) : (
            <Values attributes={attribute.children} values={instance} record={record} />
          )}
        </li>
      ))}
    </ul>
  );
}

export function Values({ attributes, values, record }: Props & { attributes: readonly Attribute[] }) {
  return (
    <dl class="values">
      {attributes
        .filter((attribute) => instancesOf(values, attribute).length > 0)
        .map((attribute) => (
          <div key={attribute.name} class={attribute.type === 'group' ? 'group' : undefined}>
            <dt>
              {labelOf(attribute)}
              <PrivateMark attribute={attribute} />
            </dt>
            <dd>
              <Instances attribute={attribute} values={values} record={record} />
            </dd>
          </div>
        ))}
    </dl>
  );
}
