from ..families import generate as load
