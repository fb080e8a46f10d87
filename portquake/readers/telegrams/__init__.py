"""JMA's earthquake and tsunami telegrams, in its XML format (JMAXML)."""

from portquake.readers.telegrams.document import TELEGRAM_BYTES, recognises
from portquake.readers.telegrams.reader import UNUSED_TYPE, parse_telegram, read_telegram

__all__ = ["TELEGRAM_BYTES", "UNUSED_TYPE", "parse_telegram", "read_telegram", "recognises"]
