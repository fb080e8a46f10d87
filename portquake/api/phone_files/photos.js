// Drawing a photograph anew shrinks it, turns it upright, and leaves its hidden data behind.
const LONGEST_PX = 1600;
const QUALITY = 0.75;

// The result is an ArrayBuffer, since some browsers cannot store a Blob.
export async function shrink(file) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
  try {
    await image.decode();
    const scale = Math.min(1, LONGEST_PX / Math.max(image.naturalWidth, image.naturalHeight));
    const [width, height] = [image.naturalWidth, image.naturalHeight].map((px) => Math.max(1, Math.round(px * scale)));
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const pen = canvas.getContext("2d");
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, width, height);
    pen.drawImage(image, 0, 0, width, height);
    const blob = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", QUALITY));
    return await blob.arrayBuffer();
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

export const asBlob = (photo) => new Blob([photo], { type: "image/jpeg" });
