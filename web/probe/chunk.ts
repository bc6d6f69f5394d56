/** Loaded on demand by the probe. The text would end an inline script, were it ever written into the HTML. */

export const text = "</script><!-- µ";
