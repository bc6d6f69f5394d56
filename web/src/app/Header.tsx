import { useEffect, useRef, useState } from "preact/hooks";
import { redo, undo } from "../state";
import { gate } from "../state/opening";
import { canRedo, canUndo } from "../state/study";
import { Icon, showDialog } from "../ui";
import { exportOpenDss, openFiles, saveStudy } from "./files";
import { ExamplePicker, RecentDialog } from "./Library";
import { QuickStart } from "./QuickStart";
import { Steps } from "./Steps";
import { CopyLinkButton, PasteLinkDialog, SaveCopyButton } from "./sharing";

function FileMenu() {
  const [open, setOpen] = useState(false);
  const menu = useRef<HTMLDivElement>(null);
  const opener = useRef<HTMLButtonElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const close = () => {
    setOpen(false);
    opener.current?.focus();
  };
  useEffect(() => {
    if (!open) return;
    const listening = new AbortController();
    const leave = (event: Event) => menu.current?.contains(event.target as Node) || setOpen(false);
    document.addEventListener("pointerdown", leave, listening);
    document.addEventListener("focusin", leave, listening);
    document.addEventListener("keydown", (event) => event.key === "Escape" && close(), listening);
    return () => listening.abort();
  }, [open]);

  const item = (label: string, action: () => void, needsStudy = false) => (
    <button
      type="button"
      class="quiet"
      disabled={needsStudy && gate.value !== null}
      onClick={() => {
        close();
        action();
      }}
    >
      {label}
    </button>
  );
  const onPicked = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    openFiles([...(input.files ?? [])]);
    input.value = "";
  };
  return (
    <div class="menu" ref={menu}>
      <button type="button" class="quiet" ref={opener} aria-expanded={open} onClick={() => setOpen(!open)}>
        File <Icon name="down" />
      </button>
      {open && (
        <div class="menu-items">
          {item("Open a file…", () => picker.current?.click())}
          {item("Paste a link…", () => showDialog(<PasteLinkDialog />))}
          {item("Recent studies…", () => showDialog(<RecentDialog />))}
          <hr />
          {item("Save as JSON", saveStudy, true)}
          {item("Export to OpenDSS", exportOpenDss, true)}
        </div>
      )}
      <input type="file" ref={picker} hidden multiple aria-label="Study file" onChange={onPicked} />
    </div>
  );
}

export function Header() {
  const shut = gate.value !== null;
  return (
    <header class="masthead no-print">
      <div class="band">
        <span class="brand">Quietbus</span>
        {!shut && <Steps />}
        <div class="row tools">
          <button type="button" class="quiet" onClick={() => showDialog(<QuickStart />)}>
            New
          </button>
          <FileMenu />
          <button
            type="button"
            class="quiet"
            aria-label="Undo"
            title="Undo (Ctrl+Z)"
            aria-disabled={shut || !canUndo.value}
            onClick={() => shut || undo()}
          >
            <Icon name="undo" />
          </button>
          <button
            type="button"
            class="quiet"
            aria-label="Redo"
            title="Redo (Ctrl+Shift+Z)"
            aria-disabled={shut || !canRedo.value}
            onClick={() => shut || redo()}
          >
            <Icon name="redo" />
          </button>
        </div>
        <div class="row sharing">
          <ExamplePicker />
          <CopyLinkButton />
          <SaveCopyButton />
        </div>
      </div>
    </header>
  );
}
