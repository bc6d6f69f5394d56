import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { TERMS, type TermName } from "./terms";

type Props = { of: TermName; children?: ComponentChildren } | { help: string; children: ComponentChildren };

const EDGE = 8;

function placeBeside(tip: HTMLElement, word: HTMLElement): void {
  const { left, top, bottom } = word.getBoundingClientRect();
  const fitsBelow = bottom + tip.offsetHeight + EDGE < innerHeight;
  tip.style.left = `${Math.max(EDGE, Math.min(left, innerWidth - tip.offsetWidth - EDGE))}px`;
  tip.style.top = `${fitsBelow ? bottom + 4 : top - tip.offsetHeight - 4}px`;
}

/** A term whose short help opens beside it: `<Term of="pcc" />`, or `<Term help="…">word</Term>`. */
export function Term(props: Props) {
  const [name, help] = "of" in props ? TERMS[props.of] : ["", props.help];
  const [open, setOpen] = useState(false);
  const id = useId();
  const word = useRef<HTMLButtonElement>(null);
  const tip = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    if (!open || !tip.current || !word.current) return;
    placeBeside(tip.current, word.current);
    const hide = () => tip.current?.hidePopover();
    addEventListener("scroll", hide, { capture: true, once: true });
    return () => removeEventListener("scroll", hide, { capture: true });
  }, [open]);
  return (
    <>
      <button type="button" class="explain" ref={word} title={help} popovertarget={id}>
        {props.children ?? name}
      </button>
      <span
        id={id}
        ref={tip}
        class="term-help no-print"
        role="note"
        popover="auto"
        onToggle={(event) => setOpen(event.newState === "open")}
      >
        {open && help}
      </span>
    </>
  );
}
