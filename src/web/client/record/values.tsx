import { instancesOf, type TextValues } from '../../../records/values.js';
import type { Attribute } from '../../../schema/schema.js';
import { displayValue } from '../../../schema/values.js';
import { PrivateMark } from '../parts/private-mark.js';
import { wholeValueText } from '../query/terms.js';
import { labelOf, useCatalog } from '../shell/catalog.js';

/** Values this short stand side by side. */
const SHORT = 40;

function Value({ attribute, text, linked }: { attribute: Attribute; text: string; linked: boolean }) {
  const catalog = useCatalog();
  const shown = displayValue(catalog.schema, attribute, text);
  if (linked && /^https?:\/\/[^\s|]+$/i.test(text)) {
    return (
      <a href={text} target="_blank" rel="noreferrer">
        {text}
      </a>
    );
  }
  const isShared = linked && catalog.description.layout.facets.includes(attribute.path);
  return isShared ? <a href={catalog.page('', { q: wholeValueText(attribute, text) })}>{shown}</a> : shown;
}

interface Props {
  readonly values: TextValues;
  /** Makes links of web addresses, and of values that other records share. */
  readonly linked?: boolean;
}

/** The instances of one attribute in a record or a group. */
export function Instances({ attribute, values, linked = false }: Props & { attribute: Attribute }) {
  const instances = instancesOf(values, attribute);
  const isRow = instances.every((instance) => typeof instance === 'string' && instance.length <= SHORT);
  return (
    <ul class={isRow ? 'instances row' : 'instances'}>
      {instances.map((instance, at) => (
        <li key={at} dir="auto">
          {typeof instance === 'string' ? (
            <Value attribute={attribute} text={instance} linked={linked} />
          ) : (
            <Values attributes={attribute.children} values={instance} linked={linked} />
          )}
        </li>
      ))}
    </ul>
  );
}

export function Values({ attributes, values, linked }: Props & { attributes: readonly Attribute[] }) {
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
              <Instances attribute={attribute} values={values} linked={linked} />
            </dd>
          </div>
        ))}
    </dl>
  );
}
