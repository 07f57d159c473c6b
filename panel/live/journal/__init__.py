"""What a panel keeps on disk: its journal, and the memory that outlasts a power cut."""
