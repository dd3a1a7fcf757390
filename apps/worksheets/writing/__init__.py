"""From a study file to a worksheet that reads back as the same study."""
