"""An induction motor whose insulation is worn by the emergencies that its protection is slow to end."""

from gridrel.components.motor.model import MotorProtection

__all__ = ["MotorProtection"]
