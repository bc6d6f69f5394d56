/** Starts Python on import, so that its download begins before the rest of the page's script has run. */

import { startEngine } from "./client";

startEngine();
