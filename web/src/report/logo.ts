/** The logo, and pictures as pixels. Whatever is chosen is drawn again, so only small plain pixels are kept. */

import { computed, effect, signal } from "@preact/signals";
import type { Study } from "../core/types";
import { study } from "../state";
import { LOGO_BOX } from "./document";

// The most that a text of a study may hold.
const MOST_CHARACTERS = 20_000;
// About 290 dots to the inch.
const DENSITY = 3;
const PLAIN_PICTURE = /^data:image\/(png|jpeg);base64,[A-Za-z0-9+/]+=*$/;

/** Null unless it is a PNG or JPEG held in the study itself: a study cannot make the page fetch anything. */
function logoOf(subject: Study): string | null {
  const logo = subject.project?.logo;
  return typeof logo === "string" && PLAIN_PICTURE.test(logo) ? logo : null;
}

export async function loadedPicture(url: string): Promise<HTMLImageElement> {
  const image = new Image();
  image.src = url;
  await image.decode();
  return image;
}

const logoUrl = computed(() => logoOf(study.value));
/** The open study's logo, decoded ahead of time: printing cannot wait for a picture to load. */
export const loadedLogo = signal<HTMLImageElement | null>(null);

effect(() => {
  const url = logoUrl.value;
  loadedLogo.value = null;
  if (!url) return;
  // A damaged one is left out, and the form says so.
  void loadedPicture(url)
    .catch(() => null)
    .then((image) => {
      if (logoUrl.peek() === url) loadedLogo.value = image;
    });
});

/** A picture's size when it just fits the logo's place. */
export function logoSize({ naturalWidth, naturalHeight }: HTMLImageElement) {
  const [width, height] = [naturalWidth || LOGO_BOX.width, naturalHeight || LOGO_BOX.height];
  const scale = Math.min(LOGO_BOX.width / width, LOGO_BOX.height / height);
  return { width: width * scale, height: height * scale };
}

/** On white, with `density` pixels to each CSS pixel. */
export function onCanvas(
  image: HTMLImageElement,
  size: { width: number; height: number },
  density = DENSITY,
) {
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(1, Math.round(size.width * density));
  canvas.height = Math.max(1, Math.round(size.height * density));
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}

/** The sharpest copy of a picture file that a study can hold. Rejects if it is no picture. */
export async function logoFrom(file: File): Promise<string> {
  const url = URL.createObjectURL(file);
  const image = await loadedPicture(url).finally(() => URL.revokeObjectURL(url));
  for (let density = DENSITY; ; density *= 0.8) {
    const canvas = onCanvas(image, logoSize(image), density);
    const copies = [canvas.toDataURL("image/png"), canvas.toDataURL("image/jpeg", 0.85)];
    const fitting = copies.find(({ length }) => length <= MOST_CHARACTERS);
    if (fitting) return fitting;
  }
}
