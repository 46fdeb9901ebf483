import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';

interface Props {
  /** While a promise that it gives is pending, the button does nothing more. */
  readonly onPress: () => unknown;
  readonly look?: 'main' | 'quiet' | 'icon';
  /** For a button whose text does not say it all. */
  readonly label?: string;
  readonly disabled?: boolean;
  readonly children: ComponentChildren;
}

export function Button({ onPress, look, label, disabled, children }: Props): VNode {
  const [isBusy, setBusy] = useState(false);
  const press = async (): Promise<void> => {
    if (isBusy || disabled) return;
    setBusy(true);
    try {
      await onPress();
    } finally {
      setBusy(false);
    }
  };
  // A button that is truly disabled drops the keyboard's focus.
  return (
    <button
      type="button"
      class={look}
      aria-label={label}
      title={label}
      aria-disabled={isBusy || disabled}
      onClick={press}
    >
      {children}
    </button>
  );
}

interface ChoiceProps<Option> {
  readonly label: string;
  readonly options: readonly Option[];
  readonly value: Option;
  readonly onChange: (option: Option) => void;
}

/** One of a few, side by side. */
export function Choice<Option extends string | number>({
  label,
  options,
  value,
  onChange,
}: ChoiceProps<Option>): VNode {
  return (
    <fieldset class="choice" aria-label={label}>
      {options.map((option) => (
        <button type="button" key={option} aria-pressed={option === value} onClick={() => onChange(option)}>
          {option}
        </button>
      ))}
    </fieldset>
  );
}
