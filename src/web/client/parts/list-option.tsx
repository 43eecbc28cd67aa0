import type { ComponentChildren } from 'preact';

interface ListOptionProps {
  readonly id: string;
  readonly isActive: boolean;
  readonly onTake: () => void;
  readonly children: ComponentChildren;
}

/** One choice in the list under a combobox. Taking it by mouse leaves the focus in the box. */
export function ListOption({ id, isActive, onTake, children }: ListOptionProps) {
  return (
    <div
      id={id}
      ref={(element) => (isActive ? element?.scrollIntoView({ block: 'nearest' }) : undefined)}
      class="item"
      role="option"
      tabIndex={-1}
      aria-selected={isActive}
      onMouseDown={(event) => {
        event.preventDefault();
        onTake();
      }}
    >
      {children}
    </div>
  );
}
