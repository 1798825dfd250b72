"""Generated clips in which each frame shows its own number, as a row of black and white bars."""

import shutil
import subprocess

import numpy as np
import pytest

from gaitlab.synthetic._video import numbered_picture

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
    pictures = np.stack([numbered_picture(number) for number in range(frames)])
    size = f"{pictures.shape[2]}x{pictures.shape[1]}"
    source = ["-f", "rawvideo", "-pix_fmt", "gray", "-s", size, "-r", rate, "-i", "-"]
    command = ["ffmpeg", "-v", "error", "-y", *source, *CODECS[codec], *options, str(path)]
    subprocess.run(command, input=pictures.tobytes(), check=True)
    return path
