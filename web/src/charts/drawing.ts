/** Draws a plot into an element: at once where it can be seen, and otherwise when typing has paused. */

import * as Plot from "@observablehq/plot";
import { useLayoutEffect, useRef } from "preact/hooks";

export type PlotFor = (width: number) => Plot.PlotOptions;
export type Drawing = SVGSVGElement & Plot.Plot;

const OUT_OF_SIGHT_MS = 250;

export function render(plot: PlotFor, width: number): Drawing {
  const options = { height: 230, marginTop: 24, marginBottom: 36, marginLeft: 46, marginRight: 14 };
  const svg = Plot.plot({ width, ...options, ...plot(width), figure: false }) as Drawing;
  // Each style element would make the browser restyle the whole page; charts.css has the same rules.
  svg.querySelector("style")?.remove();
  svg.setAttribute("font-size", "11");
  // The frame reads the values out, and has them in a table.
  svg.setAttribute("aria-hidden", "true");
  return svg;
}

export function useDrawing(plot: PlotFor) {
  const host = useRef<HTMLDivElement>(null);
  const state = useRef({ plot, width: 0, inSight: true, drawn: null as Drawing | null, timer: 0 }).current;

  function draw(): void {
    clearTimeout(state.timer);
    if (!host.current || !state.width) return;
    state.drawn = render(state.plot, state.width);
    state.timer = 0;
    host.current.replaceChildren(state.drawn);
  }

  function drawSoon(): void {
    clearTimeout(state.timer);
    if (state.inSight) draw();
    else state.timer = window.setTimeout(draw, OUT_OF_SIGHT_MS);
  }

  useLayoutEffect(() => {
    state.plot = plot;
    drawSoon();
  }, [plot]);

  useLayoutEffect(() => {
    const element = host.current;
    if (!element) return;
    const sizes = new ResizeObserver(() => {
      if (element.clientWidth === state.width) return;
      state.width = element.clientWidth;
      // Drawing changes the height, which an observer may not do to what it observes.
      requestAnimationFrame(draw);
    });
    const sight = new IntersectionObserver((entries) => {
      state.inSight = entries.at(-1)?.isIntersecting ?? true;
      if (state.inSight && state.timer) draw();
    });
    state.width = element.clientWidth;
    draw();
    sizes.observe(element);
    sight.observe(element);
    return () => {
      clearTimeout(state.timer);
      sizes.disconnect();
      sight.disconnect();
    };
  }, []);

  return { host, drawn: () => state.drawn };
}
