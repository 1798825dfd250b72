"""A report as a file for the hospital's system: a PDF, an HL7 v2 message or a FHIR bundle. Nothing uses the network."""
