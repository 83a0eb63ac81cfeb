from gridrel.model.progress import task

__all__ = ["task"]
