/** When the control that has the focus is removed or disabled, the focus goes to what surrounded it. */

const LANDINGS = "[data-at], tr, li, fieldset, details, form, section, dialog, main, header";

function isLost(element: Element): boolean {
  return !element.isConnected || element.matches(":disabled") || element.getClientRects().length === 0;
}

function land(surroundings: Element[]): void {
  const near = surroundings.find((element) => element.matches(LANDINGS) && !isLost(element));
  const landing = (near ?? document.querySelector("main")) as HTMLElement | null;
  if (landing && !landing.hasAttribute("tabindex")) {
    landing.tabIndex = -1;
    landing.addEventListener("blur", () => landing.removeAttribute("tabindex"), { once: true });
  }
  landing?.focus({ preventScroll: true });
}

export function keepFocus(): void {
  /** The focused element, then its ancestors. */
  let held: Element[] = [];
  const rescue = () => {
    const [element] = held;
    const active = document.activeElement;
    if (!element || (active !== document.body && active !== element)) return;
    // Asking for boxes forces a layout, which typing in a large plant should not pay for.
    if (active === element && !element.matches(":disabled")) return;
    if (isLost(element)) land(held);
    else held = [];
  };
  document.addEventListener("focusin", (event) => {
    held = event.composedPath().filter((node) => node instanceof Element);
  });
  document.addEventListener("focusout", () => setTimeout(rescue));
  new MutationObserver(rescue).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["disabled"],
  });
}
