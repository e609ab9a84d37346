"""Django's admin of users, whose password form also offers to revoke the tokens."""

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import User

from campaigns.accounts.passwords import AdminPasswordForm

admin.site.unregister(User)
admin.site.register(
    User,
    UserAdmin,
    change_password_form=AdminPasswordForm,
    change_user_password_template="admin/password.html",
)
