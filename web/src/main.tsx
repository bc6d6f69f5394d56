// First, so that each view's own styles come after the common ones.
import "./styles/index.css";
import "./engine/start";

import { render } from "preact";
import { App } from "./app/App";
import { watchFlags } from "./app/Flags";
import { acceptDrops } from "./app/files";
import { keepFocus } from "./app/focus";
import { startSession } from "./app/session";
import { listenForShortcuts } from "./app/shortcuts";
import { engineUnderWay } from "./engine/client";
import { registerServiceWorker } from "./offline";

registerServiceWorker();
startSession();
watchFlags();
acceptDrops();
listenForShortcuts();
keepFocus();
engineUnderWay().then(() => render(<App />, document.getElementById("app") as HTMLElement));
