"""Generated clips in which each frame shows its own number, as a row of black and white bars."""

import shutil
import subprocess

import numpy as np
import pytest

BITS = 10
CODECS = {
    "mjpeg.avi": ["-c:v", "mjpeg"],
    "mpeg4.avi": ["-c:v", "mpeg4", "-q:v", "3"],
    "mpeg4-b.avi": ["-c:v", "mpeg4", "-q:v", "3", "-bf", "2"],
    "h264.mp4": ["-c:v", "libx264", "-g", "30", "-pix_fmt", "yuv420p"],
    "h264.avi": ["-c:v", "libx264", "-g", "30", "-bf", "0", "-pix_fmt", "yuv420p"],
    "h264-b.avi": ["-c:v", "libx264", "-g", "30", "-bf", "3", "-pix_fmt", "yuv420p"],
}


def write_clip(path, codec="mjpeg.avi", rate="50", frames=100, options=()):
    if not shutil.which("ffmpeg"):
        pytest.skip("needs ffmpeg, to make a video")
    bars = (np.arange(frames)[:, None] >> np.arange(BITS) & 1).astype(np.uint8) * 255
    pictures = np.broadcast_to(np.repeat(bars, 16, axis=1)[:, None], (frames, 96, 16 * BITS))
    source = ["-f", "rawvideo", "-pix_fmt", "gray", "-s", f"{16 * BITS}x96", "-r", rate, "-i", "-"]
    command = ["ffmpeg", "-v", "error", "-y", *source, *CODECS[codec], *options, str(path)]
    subprocess.run(command, input=pictures.tobytes(), check=True)
    return path


def number_in(image):
    middles = [int((bit + 0.5) * image.width() / BITS) for bit in range(BITS)]
    return sum(1 << bit for bit, x in enumerate(middles) if image.pixelColor(x, image.height() // 2).value() > 128)
