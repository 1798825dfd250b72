"""The bundled bands for 3D gait, from published tables."""
